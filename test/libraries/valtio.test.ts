import { proxy, ref, snapshot } from 'valtio/vanilla';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

test("a mock in Valtio's state answers and records", () => {
  const client = mock<any>();
  Mega(client.load).returns(7);
  const state = proxy({ client: ref(client) });
  expect([snapshot(state).client.load(), Mega(client.load).callCount]).toEqual([7, 1]);
});
