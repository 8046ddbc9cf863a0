import { PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';

export async function saveReceipt(
  s3: S3Client,
  id: number,
  triesLeft = 3,
): Promise<string | undefined> {
  try {
    const saved = await s3.send(new PutObjectCommand({ Bucket: 'receipts', Key: `${id}.txt` }));
    return saved.ETag;
  } catch (error) {
    if (triesLeft === 1) throw error;
    return saveReceipt(s3, id, triesLeft - 1);
  }
}
