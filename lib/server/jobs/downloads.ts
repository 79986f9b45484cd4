import { Readable } from 'node:stream';
import type { FastifyInstance } from 'fastify';
import { safeStem } from '../../batch/names.js';
import { type ZipFile, zipStream } from '../../batch/zip-stream.js';
import { PlatenError } from '../../problems/problem.js';
import { isOpen, type JobDocument } from '../../store/jobs/job.js';
import { sendFile } from '../http/download.js';
import { HttpError } from '../http/errors.js';
import type { ById } from '../templates/find.js';
import type { JobContext } from './context.js';
import { checkLink, filePath, zipPath } from './links.js';
import { found } from './routes.js';

const PAGE = 500;
/** Files fetched ahead of the zip, which hides the round trips to S3. */
const READ_AHEAD = 8;

const missingFile = (): PlatenError =>
  new PlatenError({ code: 'stored-file-missing', message: 'A document of this job is not in the file store.' });

export function registerDownloads(app: FastifyInstance, context: JobContext): void {
  const { jobs, store, secrets } = context;
  const route = (summary: string, type: string): object => ({
    config: { access: 'public', summary, produces: [type] },
    exposeHeadRoute: false,
  });

  app.get<ById>(
    '/jobs/:id/zip',
    route("Download a job's documents by its signed zipUrl", 'application/zip'),
    async (request, reply) => {
      checkLink(secrets.links, zipPath(request.params.id), request.query);
      const job = found(await jobs.find(request.params.id));
      if (isOpen(job)) throw new HttpError(409, 'job-running', 'The job is running again. Wait for its end.');
      const stream = Readable.from(zipStream(filesOf(context, job.id)), { objectMode: false });
      const filename = `${safeStem(job.tag ?? '', 'zip', job.id)}.zip`;
      return sendFile(reply, { stream, filename, mediaType: 'application/zip' });
    },
  );

  const single = route('Download one document by its signed url', 'application/octet-stream');
  app.get<{ Params: { id: string; index: string } }>(
    '/jobs/:id/documents/:index/file',
    single,
    async (request, reply) => {
      const { id, index } = request.params;
      checkLink(secrets.links, filePath(id, index), request.query);
      found(await jobs.find(id));
      const [document] = await jobs.documents(id, { from: Number(index), limit: 1 });
      const { file, filename, mediaType } = document ?? {};
      const stream = file && (await store.files.stream(file));
      if (!stream || !filename || !mediaType) throw missingFile();
      return sendFile(reply, { stream, filename, mediaType });
    },
  );
}

/** A file that is missing breaks the download off, so that nobody takes a part for the whole. */
async function* filesOf({ jobs, store }: JobContext, id: string): AsyncIterable<ZipFile> {
  const read = async ({ file, filename }: JobDocument): Promise<ZipFile> => {
    const content = file && (await store.files.get(file));
    if (!content || !filename) throw missingFile();
    return { name: filename, content };
  };
  const failures: string[] = [];
  for (let from = 0, isFull = true; isFull; from += PAGE) {
    const page = await jobs.documents(id, { from, limit: PAGE });
    isFull = page.length === PAGE;
    const made = page.filter(({ status }) => status === 'succeeded');
    while (made.length > 0) yield* await Promise.all(made.splice(0, READ_AHEAD).map(read));
    for (const { status, line, error } of page)
      if (status === 'failed') failures.push(JSON.stringify({ line, ...error }));
  }
  if (failures.length > 0) yield { name: 'failed.json', content: Buffer.from(`[\n  ${failures.join(',\n  ')}\n]\n`) };
}
