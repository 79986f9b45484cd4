import type { Fetcher, FetchResponse } from '../media/fetch/fetcher.js';
import { displayUrl, type FetchOptions } from '../media/fetch/request.js';
import { messageOf, PlatenError, type Problem } from '../problems/problem.js';

const MAX_REQUESTS = 2000;
/** Some font services choose their file format by it. */
const USER_AGENT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0 Safari/537.36 Platen';

/** The requests of one web page. Each goes through the guarded fetch once, and one that fails becomes a warning. */
export class PageRequests {
  private readonly answers = new Map<string, Promise<FetchResponse | undefined>>();

  constructor(
    private readonly fetcher: Fetcher,
    private readonly options: FetchOptions,
    private readonly warnings: Problem[],
  ) {}

  readonly fetch = async (url: string): Promise<FetchResponse | undefined> => {
    if (!this.answers.has(url)) {
      if (this.answers.size >= MAX_REQUESTS) {
        this.warnings.push({
          code: 'limit-exceeded',
          message: `The page asks for over ${MAX_REQUESTS} files. The rest are left out.`,
        });
        return undefined;
      }
      this.answers.set(url, this.request(url));
    }
    return this.answers.get(url);
  };

  readonly inline = async (url: string): Promise<string | undefined> => {
    const response = await this.fetch(url);
    const type = /^image\/[\w.+-]+/.exec(response?.headers['content-type'] ?? '')?.[0] ?? 'image/png';
    return response && `data:${type};base64,${response.body.toString('base64')}`;
  };

  private async request(url: string): Promise<FetchResponse | undefined> {
    try {
      const response = await this.fetcher.fetch(url, { ...this.options, headers: { 'user-agent': USER_AGENT } });
      if (response.ok) return response;
      this.warnings.push({
        code: 'fetch-failed',
        message: `${displayUrl(url)} answered with status ${response.status}.`,
      });
    } catch (error) {
      this.warnings.push({
        code: error instanceof PlatenError ? error.code : 'fetch-failed',
        message: messageOf(error),
      });
    }
    return undefined;
  }
}
