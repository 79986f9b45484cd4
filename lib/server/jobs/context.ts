import { Deliveries } from '../../store/jobs/deliveries.js';
import { Jobs } from '../../store/jobs/jobs.js';
import { Leases } from '../../store/jobs/leases.js';
import { Records } from '../../store/jobs/records.js';
import type { Services } from '../services.js';
import { type JobSettings, readJobSettings } from './settings.js';

type Base = Pick<Services, 'settings' | 'store' | 'renderer'>;

/** What the routes and the workers of jobs work with. */
export interface JobContext extends Base {
  jobSettings: JobSettings;
  jobs: Jobs;
  leases: Leases;
  deliveries: Deliveries;
  records: Records;
  secrets: Record<'records' | 'links' | 'webhooks', Buffer>;
  /** Logs a failure that no request is waiting to hear of. */
  report(what: string, error: unknown): void;
}

export async function openJobContext(base: Base, report: JobContext['report']): Promise<JobContext> {
  const { settings, store, renderer } = base;
  const jobSettings = readJobSettings();
  return {
    settings,
    store,
    renderer,
    jobSettings,
    report,
    jobs: await Jobs.open(store.database, store.files),
    leases: new Leases(store.database, jobSettings.lease),
    deliveries: new Deliveries(store.database),
    records: await Records.open(store.database),
    secrets: {
      records: await store.secret('records'),
      links: await store.secret('links'),
      webhooks: jobSettings.webhookSecret ?? (await store.secret('webhooks')),
    },
  };
}
