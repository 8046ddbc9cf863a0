import { isDraft, produce } from 'immer';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

test("a mock is no draft, since Immer's symbols are brands", () => {
  const client = mock();
  expect([isDraft(client), Mega(client).untouched()]).toEqual([false, true]);
});

test('a mock of a class passes through a recipe as it is', () => {
  const client = mock(class Client {});
  const next = produce({ client, count: 0 }, (draft) => {
    draft.count++;
  });
  expect([next.client === client, next.count]).toEqual([true, 1]);
});
