import { type Command, Option } from 'commander';
import { PlatenError } from '../lib/problems/problem.js';
import { RECORD_STATUSES, type RecordFilter, Records, statusOf } from '../lib/store/jobs/records.js';
import { dataOption } from './server-options.js';

const PAGE = 1000;

export function register(program: Command): void {
  const command = program.command('records').description('list and revoke the records behind verification pages');

  command
    .command('list')
    .description('list the records, newest first')
    .option('--series <name>', 'only those of one series')
    .addOption(new Option('--status <status>', 'only those that are so').choices(RECORD_STATUSES))
    .option('--search <text>', 'only those with this text in a public field')
    .option('--json', 'print one JSON object a line')
    .addOption(dataOption())
    .action(({ data, json, ...filter }: Omit<RecordFilter, 'limit'> & { data?: string; json?: boolean }) =>
      withRecords(data, async (records) => {
        const { recordView } = await import('../lib/server/jobs/views.js');
        let page = await records.list({ ...filter, limit: PAGE });
        if (page.length === 0) console.error('There are no such records.');
        while (page.length > 0) {
          for (const record of page) {
            const day = new Date(record.issuedAt).toISOString().slice(0, 10);
            const columns = [
              record.id,
              statusOf(record).padEnd(7),
              day,
              record.series,
              ...Object.values(record.fields),
            ];
            console.log(json ? JSON.stringify(recordView(record)) : columns.join('  ').replace(/\p{Cc}/gu, ' '));
          }
          page = await records.list({ ...filter, after: page.at(-1)?.id, limit: PAGE });
        }
      }),
    );

  command
    .command('revoke')
    .description('withdraw a document, for good')
    .argument('<id>', 'its id, as the document or "platen records list" shows it')
    .option('--reason <text>', 'a note for yourself, which is not made public')
    .addOption(dataOption())
    .action((id: string, { data, reason }: { data?: string; reason?: string }) =>
      withRecords(data, async (records) => {
        const { normalizeId } = await import('../lib/batch/verification.js');
        const record = await records.revoke(normalizeId(id), reason);
        const message = 'No record has this id. "platen records list" shows the ids.';
        if (!record) throw new PlatenError({ code: 'record-not-found', message });
        console.error(`Revoked ${record.id}.`);
      }),
    );
}

async function withRecords(data: string | undefined, work: (records: Records) => Promise<void>): Promise<void> {
  const { openStore } = await import('../lib/store/store.js');
  const store = await openStore({ data });
  try {
    await work(await Records.open(store.database));
  } finally {
    await store.close();
  }
}
