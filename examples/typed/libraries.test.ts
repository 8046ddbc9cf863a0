// @vitest-environment jsdom
// With the types option, a mock needs no stub to be a truthful value of its type.
import { ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import type { Request, Response } from 'express';
import type { Knex } from 'knex';
import { Mega, mock } from 'megaspy';
import { describe, expect, test } from 'vitest';

describe.runIf(process.env.MEGASPY_TYPES)('the real types', () => {
  test('of Express', () => {
    const [req, res] = [mock<Request>(), mock<Response>()];

    expect([req.path, req.secure, req.ip, req.ips, req.query.page, req.get('host')]).toEqual([
      '',
      false,
      undefined,
      [],
      undefined,
      undefined,
    ]);
    expect(res.status(404).json({})).toBe(res);
    expect(Mega(res.json).calledOnce()).toBe(true);
  });

  test('of Knex', async () => {
    const db = mock<Knex>();

    expect(await db<{ id: number }>('orders').where('id', 1).select('id')).toEqual([]);
    expect(await db<{ id: number }>('orders').first()).toBeUndefined();
    expect(await db.schema.hasTable('orders')).toBe(false);
  });

  test('of S3', async () => {
    const listed = await mock(S3Client).send(new ListObjectsV2Command({ Bucket: 'receipts' }));

    expect([listed.Contents, listed.$metadata.httpStatusCode]).toEqual([undefined, undefined]);
  });

  test('of the DOM', () => {
    const input = mock<HTMLInputElement>();

    expect([
      input.value,
      input.disabled,
      input.parentElement,
      input.getBoundingClientRect().width,
    ]).toEqual(['', false, null, 0]);
    expect([input.classList.contains('on'), [...input.classList]]).toEqual([false, []]);
  });
});
