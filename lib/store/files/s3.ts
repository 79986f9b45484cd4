import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { importPeer } from '../peer.js';
import { checkedKey, type FileStore } from './file-store.js';

/** `s3://[key:secret@]bucket[/prefix][?endpoint=…&region=…]`. With no key, the AWS client finds its own. */
export async function openS3(url: URL): Promise<FileStore> {
  const s3 = await importPeer('@aws-sdk/client-s3', 'An S3 file store', () => import('@aws-sdk/client-s3'));
  const endpoint = url.searchParams.get('endpoint') ?? undefined;
  const client = new s3.S3Client({
    endpoint,
    region: url.searchParams.get('region') ?? (endpoint ? 'us-east-1' : undefined),
    forcePathStyle: endpoint !== undefined,
    credentials: url.username
      ? { accessKeyId: decodeURIComponent(url.username), secretAccessKey: decodeURIComponent(url.password) }
      : undefined,
    // Many compatible stores refuse the checksum trailers that the client adds by default.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 120_000 },
  });
  const Bucket = url.hostname;
  const prefix = decodeURIComponent(url.pathname).split('/').filter(Boolean);
  const keyOf = (key: string): string => [...prefix, checkedKey(key)].join('/');

  async function stream(key: string): Promise<Readable | undefined> {
    try {
      return (await client.send(new s3.GetObjectCommand({ Bucket, Key: keyOf(key) }))).Body as Readable;
    } catch (error) {
      if (error instanceof s3.NoSuchKey) return undefined;
      throw error;
    }
  }

  async function deleteFolder(folder: string): Promise<void> {
    const Prefix = `${keyOf(folder)}/`;
    // Each round deletes one page of up to 1,000 keys, so the next listing starts after it.
    for (;;) {
      const { Contents = [] } = await client.send(new s3.ListObjectsCommand({ Bucket, Prefix, MaxKeys: 1000 }));
      if (Contents.length === 0) return;
      const Objects = Contents.map(({ Key }) => ({ Key }));
      const { Errors = [] } = await client.send(new s3.DeleteObjectsCommand({ Bucket, Delete: { Objects } }));
      if (Errors[0]) throw new Error(`S3 did not delete ${Errors[0].Key}: ${Errors[0].Message}`);
    }
  }

  return {
    stream,
    deleteFolder,
    async put(key, content) {
      await client.send(new s3.PutObjectCommand({ Bucket, Key: keyOf(key), Body: content }));
    },
    async get(key) {
      const content = await stream(key);
      return content && buffer(content);
    },
    async delete(key) {
      await client.send(new s3.DeleteObjectCommand({ Bucket, Key: keyOf(key) }));
    },
    close: () => client.destroy(),
  };
}
