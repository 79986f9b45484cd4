import { causeOf } from '../../batch/failure.js';
import { sha256 } from '../../batch/hash.js';
import { extensionOf, nameKey, numberedStem, safeStem } from '../../batch/names.js';
import { type Claim, claimOf, verifyUrlOf } from '../../batch/verification.js';
import type { RenderManyItem, RenderResult } from '../../engine/api.js';
import { PlatenError } from '../../problems/problem.js';
import type { Lease, Outcomes, Success } from '../../store/jobs/leases.js';
import type { JobContext } from './context.js';
import { RECIPE_VERSION, type Recipe } from './recipe.js';

const PARALLEL_UPLOADS = 8;
/** The renderer's refusals that say nothing about the documents. */
const NOT_THEIR_FAULT = ['queue-full', 'server-stopping'];

/** Renders and stores a lease's documents. It throws only for a cause that is not theirs, such as a store that is down. */
export async function makeDocuments(context: JobContext, lease: Lease, signal: AbortSignal): Promise<Outcomes> {
  const recipe = await context.jobs.recipeOf<Recipe>(lease.jobId);
  if (recipe?.version !== RECIPE_VERSION) {
    throw new PlatenError({ code: 'store-too-new', message: 'A newer Platen made this job, and must work on it.' });
  }
  const { verify, options } = recipe;
  const claims = lease.documents.map(
    ({ data }) => verify && claimOf(data, options.complement, verify, context.secrets.records),
  );
  const items = await render(context, lease, recipe, claims, signal);

  const outcomes: Outcomes = { successes: [], failures: [], warnings: [] };
  for (let from = 0; from < items.length; from += PARALLEL_UPLOADS) {
    signal.throwIfAborted();
    const uploads = items.slice(from, from + PARALLEL_UPLOADS).map(({ index, result, error, isShared = false }) => {
      const position = lease.documents[index]?.position as number;
      if (!result) return void outcomes.failures.push({ position, cause: causeOf(error), isShared });
      const success = successOf(context, lease, recipe, position, result, claims[index]);
      outcomes.successes.push(success);
      outcomes.warnings.push(...result.warnings);
      return context.store.files.put(success.file, result.content);
    });
    await Promise.all(uploads);
  }
  return outcomes;
}

async function render(
  { renderer, jobs }: JobContext,
  { jobId, documents }: Lease,
  { template, options, baseUrl, render: single }: Recipe,
  claims: (Claim | undefined)[],
  signal: AbortSignal,
): Promise<(RenderManyItem & { isShared?: boolean })[]> {
  let storeError: unknown;
  const load = async (): Promise<Buffer> => {
    const content = await jobs.templateOf(jobId).catch((error) => {
      storeError = error;
      throw error;
    });
    if (content) return content;
    const message =
      "The job's template is not in the file store. All servers and workers need the same PLATEN_FILES_URL.";
    throw new PlatenError({ code: 'stored-file-missing', message });
  };
  const source = { key: template.key, extension: template.extension, load };
  try {
    if (single) {
      const { data } = (documents[0]?.data ?? {}) as { data?: unknown };
      return [{ index: 0, result: await renderer.render(source, data, { ...options, ...single }, signal) }];
    }
    const rows = documents.map(({ data }, index) => {
      const id = claims[index]?.id;
      return { data, complement: id && { ...(options.complement as object), id, verifyUrl: verifyUrlOf(baseUrl, id) } };
    });
    return await renderer.renderMany(source, rows, options, signal);
  } catch (error) {
    if (storeError || signal.aborted || NOT_THEIR_FAULT.includes(causeOf(error).code)) throw storeError ?? error;
    return documents.map((_, index) => ({ index, error: error as Error, isShared: true }));
  }
}

function successOf(
  { records }: JobContext,
  lease: Lease,
  recipe: Recipe,
  position: number,
  { content, filename, mediaType }: RenderResult,
  claim: Claim | undefined,
): Success {
  const extension = extensionOf(filename);
  const isNamed = recipe.options.reportName !== undefined || recipe.render !== undefined;
  const stem = safeStem(isNamed ? filename : '', extension, numberedStem(position, lease.total));
  const hash = sha256(content);
  return {
    position,
    // The lease is part of the key, so that a worker who was thought dead overwrites nothing.
    file: `jobs/${lease.jobId}/${position}-${lease.id}`,
    mediaType,
    size: content.length,
    sha256: hash,
    recordId: claim?.id,
    *names() {
      for (let name = stem; ; name += `-${position + 1}`) {
        const key = nameKey(`${name}.${extension}`);
        if (key !== 'failed.json') yield { filename: `${name}.${extension}`, key };
      }
    },
    alsoStore: claim && ((transaction) => records.issue(claim, hash, recipe.template.versionId, transaction)),
  };
}
