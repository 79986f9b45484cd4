import type { FastifyRequest } from 'fastify';
import type { RenderOptions } from '../engine/api.js';
import type { Store } from '../store/store.js';
import type { Metrics } from './metrics.js';
import type { CarboneOptions, Renderer } from './rendering/renderer.js';
import type { TemplateSource } from './rendering/source.js';
import type { Settings } from './settings.js';

/** A checked request to render. Without `data` it only converts. */
export interface RenderOrder extends CarboneOptions {
  source: TemplateSource;
  data: unknown;
  options: RenderOptions;
}

/** What jobs add to the template and render routes. */
export interface Hooks {
  /** Takes over a render that has a `carbone-webhook-url` header, and gives the body of the answer. */
  webhook?: (request: FastifyRequest, order: RenderOrder) => Promise<unknown>;
  /** Counts the verification records that these versions issued. */
  issuedRecords?: (versionIds: string[]) => Promise<number>;
}

/** What routes work with. */
export interface Services {
  settings: Settings;
  store: Store;
  renderer: Renderer;
  metrics: Metrics;
  hooks: Hooks;
}
