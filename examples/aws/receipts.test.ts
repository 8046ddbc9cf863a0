import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { arg, Mega, mock, patch } from 'megaspy';
import { expect, test } from 'vitest';
import { saveReceipt } from './receipts';

test('fails twice, then succeeds', async () => {
  const s3 = mock(S3Client);
  Mega(s3.send).times(2).rejects(new Error('slow down')).resolves({ ETag: 'v1', $metadata: {} });

  expect(await saveReceipt(s3, 7)).toBe('v1');
  Mega(s3.send)
    .verify(arg.containing({ input: { Bucket: 'receipts', Key: '7.txt' } }))
    .times(3);
});

test('a real client, with its send patched', async () => {
  // With this handler the client has no way to a network, whatever the patch does.
  const requestHandler = { handle: () => Promise.reject(new Error('The patch missed')) };
  const credentials = { accessKeyId: 'none', secretAccessKey: 'none' };
  const s3 = new S3Client({
    region: 'eu-west-1',
    credentials,
    requestHandler,
    defaultsMode: 'standard',
  });
  const command = new PutObjectCommand({ Bucket: 'receipts', Key: '7.txt' });
  const send = patch(s3.send).when(command).resolves({ ETag: 'v2', $metadata: {} });

  expect((await s3.send(command)).ETag).toBe('v2');
  expect(send.calledOnceWith(command)).toBe(true);
});
