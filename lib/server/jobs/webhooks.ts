import { createHmac } from 'node:crypto';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { isIP } from 'node:net';
import { isAllowedHost, isPublicAddress } from '../../media/fetch/addresses.js';
import { Fetcher } from '../../media/fetch/fetcher.js';
import { DEFAULT_LIMITS } from '../../problems/limits.js';
import { messageOf, PlatenError } from '../../problems/problem.js';
import type { Delivery } from '../../store/jobs/deliveries.js';
import type { Job } from '../../store/jobs/job.js';
import { HttpError } from '../http/errors.js';
import type { Settings } from '../settings.js';
import type { JobContext } from './context.js';
import { linker } from './links.js';
import type { Recipe } from './recipe.js';
import { isoTime, jobView } from './views.js';

const TRIES = 10;
const GONE = 410;
const RESERVED_HEADER = /^(host|connection|upgrade|expect|te|trailer|transfer-encoding|content-.*|webhook-.*)$/i;

/** Seconds from the failure of try `n` to the next. The receiver's Retry-After can lengthen them, up to the same most. */
export function retryDelay(n: number, retryAfter = ''): number {
  const asked = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000;
  return Math.min(Math.max(30 * 2 ** (n - 1), Math.ceil(asked) || 0), 1800);
}

/** Refuses at once what can be seen without a request. The guarded fetch checks the rest at each try. */
export function checkedWebhook(
  { allowHosts }: Settings,
  url: string,
  headers: Record<string, string> = {},
): Recipe['webhook'] {
  const refuse = (message: string): HttpError => new HttpError(400, 'invalid-request', message);
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw refuse('The address of a webhook must look like https://example.com/hook.');
  }
  const target = new URL(url);
  const host = target.hostname.replace(/^\[|\]$/g, '');
  if ((isIP(host) ? !isPublicAddress(host) : host === 'localhost') && !isAllowedHost(target, allowHosts)) {
    throw refuse(`The webhook's host ${target.host} is private. To allow it, add it to PLATEN_ALLOW_HOSTS.`);
  }
  for (const [name, value] of Object.entries(headers)) {
    if (RESERVED_HEADER.test(name)) throw refuse(`Platen sets a webhook's header "${name}" itself.`);
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw refuse(`The webhook's header ${JSON.stringify(name)} holds a character that HTTP forbids.`);
    }
  }
  return { url, headers };
}

export class WebhookSender {
  readonly #fetcher = new Fetcher(DEFAULT_LIMITS);

  constructor(private readonly context: JobContext) {}

  async send({ id, job, tries }: Delivery): Promise<void> {
    const { jobs, deliveries, secrets, settings } = this.context;
    const recipe = await jobs.recipeOf<Recipe>(job.id);
    if (!recipe?.webhook) return;
    const body = JSON.stringify(recipe.render ? await this.#renderAnswer(job) : this.#event(job, recipe));
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', secrets.webhooks).update(`${id}.${timestamp}.${body}`).digest('base64');
    const headers = {
      ...recipe.webhook.headers,
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    };

    let error: string | null = null;
    let retryAfter: string | undefined;
    let isFinal = tries >= TRIES;
    try {
      const { allowHosts } = settings;
      const answer = await this.#fetcher.fetch(recipe.webhook.url, {
        method: 'POST',
        headers,
        body,
        allowHosts,
      });
      if (!answer.ok) error = `The receiver answered ${answer.status}.`;
      isFinal ||= answer.status === GONE;
      retryAfter = answer.headers['retry-after'];
    } catch (thrown) {
      error = messageOf(thrown);
      isFinal ||= thrown instanceof PlatenError && thrown.code === 'fetch-blocked';
    }
    const status = error === null ? 'delivered' : isFinal ? 'failed' : 'pending';
    const dueAt = status === 'pending' ? Date.now() + retryDelay(tries, retryAfter) * 1000 : null;
    await deliveries.settle(id, { status, dueAt, error });
    // A render's result can be downloaded once, so the job's copy does not stay.
    if (status === 'delivered' && recipe.render) await jobs.remove(job.id, 0);
  }

  #event(job: Job, { baseUrl }: Recipe): object {
    const data = jobView(job, linker(this.context.secrets.links, baseUrl));
    return { type: `job.${job.status}`, timestamp: isoTime(job.finishedAt), data };
  }

  /** What the render route would have answered. Each try has a new renderId, since one lasts only an hour. */
  async #renderAnswer({ id }: Job): Promise<object> {
    const { jobs, store } = this.context;
    const [document] = await jobs.documents(id, { from: 0, limit: 1 });
    const { file, filename, mediaType, error } = document ?? {};
    const content = file && (await store.files.get(file));
    if (content && filename && mediaType) {
      return {
        success: true,
        data: { renderId: await store.results.put({ content, filename, mediaType }), jobId: id },
      };
    }
    const problem = error ?? { code: 'cancelled', message: 'The render was cancelled.' };
    return { success: false, error: problem.message, problems: [problem], data: { jobId: id } };
  }
}
