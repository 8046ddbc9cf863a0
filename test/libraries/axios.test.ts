import axios, { AxiosHeaders } from 'axios';
import { mock } from 'megaspy';
import { expect, test } from 'vitest';

test('axios sends a mock as JSON', async () => {
  const adapter = async (config) => ({ data: config.data, status: 200, headers: {}, config });
  const client = axios.create({ adapter: adapter as any });
  const order = mock<any>({ id: 7 });
  expect((await client.post('/orders', order)).data).toEqual({ id: 7 });
});

test('a mock is no stream, which axios would send as it is', () => {
  const [transform] = axios.defaults.transformRequest as any[];
  expect(transform(mock({ id: 7 }), new AxiosHeaders())).toBe('{"id":7}');
});
