import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { PlatenError } from '../../problems/problem.js';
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
  // This is outside the client's three tries.
  client.middlewareStack.add(
    (next) => (call) =>
      next(call).catch((error) => {
        throw error instanceof s3.NoSuchKey ? error : unavailable(reasonOf(error), error);
      }),
    { step: 'initialize', priority: 'high' },
  );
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
    // A page holds up to 1,000 keys, which is also the most for one deletion. It may be empty and yet not the last.
    let ContinuationToken: string | undefined;
    do {
      const page = await client.send(new s3.ListObjectsV2Command({ Bucket, Prefix, ContinuationToken }));
      ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
      if (!page.Contents?.length) continue;
      const Objects = page.Contents.map(({ Key }) => ({ Key }));
      const deletion = new s3.DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } });
      // The client signs this list with CRC32, but many compatible stores insist on MD5. Amazon takes both.
      deletion.middlewareStack.add(
        (next) => (call) => {
          const { headers, body } = call.request as { headers: Record<string, string>; body: string };
          headers['content-md5'] = createHash('md5').update(body).digest('base64');
          return next(call);
        },
        { step: 'build' },
      );
      // A key that was not deleted is listed in an answer of success.
      const [failure] = (await client.send(deletion)).Errors ?? [];
      if (failure) throw unavailable(failure.Code);
    } while (ContinuationToken);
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

/** The error's kind, such as NoSuchBucket or ECONNREFUSED. The service's own words may name an account. */
function reasonOf({ name, code, message }: NodeJS.ErrnoException): string {
  return name === 'Error' || name === 'AggregateError' ? (code ?? message) : name;
}

function unavailable(reason: string | undefined, cause?: unknown): PlatenError {
  const message = `The S3 file store cannot be used: ${reason}. If this lasts, check PLATEN_FILES_URL and the key's rights.`;
  return new PlatenError({ code: 'store-unavailable', message }, { cause });
}
