import { PlatenError } from '../../problems/problem.js';
import { Pool, type PoolSettings } from '../pool.js';
import { findLibreOffice, missingProgramError, type OfficeInstallation } from '../programs.js';
import { missingApplication } from './applications.js';
import type { OfficeJob } from './job.js';
import { OneOffOffice } from './one-off.js';
import { BRIDGE_MISSING, WarmOffice } from './warm.js';

/** LibreOffice: kept warm where its Python bridge is installed, and started for each document elsewhere. */
export class Office {
  private readonly pool: Pool<WarmOffice | OneOffOffice>;
  private installation: OfficeInstallation | undefined;
  private bridgeMissing = false;

  constructor(
    private readonly path: string | undefined,
    settings: Omit<PoolSettings, 'name'>,
  ) {
    this.pool = new Pool(() => this.createWorker(), { ...settings, name: 'LibreOffice' });
  }

  warmUp(count?: number): void {
    this.pool.warmUp(count);
  }

  async convert(job: OfficeJob, signal?: AbortSignal): Promise<Buffer> {
    for (;;) {
      try {
        return await this.pool.run((worker) => worker.convert(job), signal);
      } catch (error) {
        if (isBridgeMissing(error)) continue;
        const isUnreadable = error instanceof PlatenError && error.code === 'unreadable-document';
        throw (isUnreadable && this.installation && missingApplication(this.installation, job)) || error;
      }
    }
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private createWorker(): WarmOffice | OneOffOffice {
    this.installation ??= findLibreOffice(this.path);
    if (!this.installation) throw missingProgramError('LibreOffice', this.path);
    this.bridgeMissing ||= this.installation.pythons.length === 0;
    if (this.bridgeMissing) return new OneOffOffice(this.installation);
    const worker = new WarmOffice(this.installation);
    worker.lost.catch((error) => {
      this.bridgeMissing ||= isBridgeMissing(error);
    });
    return worker;
  }
}

function isBridgeMissing(error: unknown): boolean {
  return error instanceof PlatenError && error.code === BRIDGE_MISSING;
}
