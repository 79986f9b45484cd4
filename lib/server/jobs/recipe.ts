import type { Verification } from '../../batch/verification.js';
import type { RenderOptions } from '../../engine/api.js';
import type { CarboneOptions } from '../rendering/renderer.js';

export const RECIPE_VERSION = 1;

/** All that a worker needs to know of a job, beside its rows and its copy of the template. It is stored as JSON. */
export interface Recipe {
  version: typeof RECIPE_VERSION;
  template: { key: string; extension?: string; versionId?: string };
  options: RenderOptions;
  /** Where the server that took the job is reached, for links. */
  baseUrl: string;
  verify?: Verification;
  webhook?: { url: string; headers: Record<string, string> };
  /** Set for a render that Carbone's webhook header put off. Its one row is `{ data }`. */
  render?: CarboneOptions;
}
