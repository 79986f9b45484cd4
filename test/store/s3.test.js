// Answers that S3 and its kin may give, but s3rver never does.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { openS3 } from '../../lib/store/files/s3.js';

/** `answer` gives a status and a body. */
async function filesOn(answer) {
  const server = createServer(async (request, response) => {
    const [status, body] = answer(request, await text(request));
    response.writeHead(status, { 'content-type': 'application/xml' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const files = await openS3(new URL(`s3://key:secret@bucket?endpoint=http://127.0.0.1:${server.address().port}`));
  onTestFinished(() => {
    files.close();
    server.close();
  });
  return files;
}

function page(keys, next) {
  const more = next ? `<IsTruncated>true</IsTruncated><NextContinuationToken>${next}</NextContinuationToken>` : '';
  const contents = keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join('');
  return [200, `<ListBucketResult>${more}${contents}</ListBucketResult>`];
}

test('a folder is deleted past an empty page, on a store that insists on MD5', async () => {
  const pages = { null: page(['a/1'], 'second'), second: page([], 'third'), third: page(['a/2']) };
  const deleted = [];
  const files = await filesOn(({ method, url, headers }, body) => {
    if (method === 'GET') return pages[new URLSearchParams(url.split('?')[1]).get('continuation-token')];
    if (headers['content-md5'] !== createHash('md5').update(body).digest('base64')) {
      return [400, '<Error><Code>MissingContentMD5</Code></Error>'];
    }
    deleted.push(...body.match(/(?<=<Key>)[^<]+/g));
    return [200, '<DeleteResult></DeleteResult>'];
  });
  await files.deleteFolder('a');
  expect(deleted).toEqual(['a/1', 'a/2']);
});

test('a key that stays, in an answer of success, is an error', async () => {
  const refusal = [200, '<DeleteResult><Error><Key>a/1</Key><Code>AccessDenied</Code></Error></DeleteResult>'];
  const files = await filesOn(({ method }) => (method === 'GET' ? page(['a/1']) : refusal));
  await expect(files.deleteFolder('a')).rejects.toThrow('AccessDenied');
});

test('a store that asks to slow down is tried again', async () => {
  const answers = [
    [503, '<Error><Code>SlowDown</Code></Error>'],
    [200, 'content'],
  ];
  const files = await filesOn(() => answers.shift());
  expect(String(await files.get('a'))).toBe('content');
});
