import { type Command, Option } from 'commander';
import { PlatenError } from '../lib/problems/problem.js';
import { type Keys, ROLES, type Role } from '../lib/store/keys.js';
import { dataOption } from './server-options.js';

interface Flags {
  data?: string;
}

export function register(program: Command): void {
  const keys = program.command('keys').description("manage the server's API keys");

  keys
    .command('add')
    .description('make a key, and print it this once')
    .argument('[name]', 'what the key is for')
    .addOption(new Option('--role <role>', 'what the key may do').choices(ROLES).default('admin'))
    .addOption(dataOption())
    .action((name: string | undefined, flags: Flags & { role: Role }) =>
      withKeys(flags, async (stored) => {
        const { id, key } = await stored.add(name ?? '', flags.role);
        console.log(key);
        console.error(`Added the ${flags.role} key ${id}. Copy it now: only its hash is stored.`);
      }),
    );

  keys
    .command('list')
    .description('list the keys, without their secrets')
    .addOption(dataOption())
    .action((flags: Flags) =>
      withKeys(flags, async (stored) => {
        const list = await stored.list();
        if (list.length === 0) console.error('There are no keys.');
        for (const { id, role, createdAt, revokedAt, name } of list) {
          const day = new Date(createdAt).toISOString().slice(0, 10);
          const columns = [id, role.padEnd(7), day, revokedAt ? 'revoked' : 'active ', name.replace(/\p{Cc}/gu, ' ')];
          console.log(columns.join('  ').trimEnd());
        }
      }),
    );

  keys
    .command('revoke')
    .description('refuse a key from now on, on running servers too')
    .argument('<id>', 'its id, as "platen keys list" shows it')
    .addOption(dataOption())
    .action((id: string, flags: Flags) =>
      withKeys(flags, async (stored) => {
        if (!(await stored.revoke(id))) {
          const message = 'No key has this id. "platen keys list" shows the ids.';
          throw new PlatenError({ code: 'key-not-found', message });
        }
        console.error(`Revoked the key ${id}.`);
      }),
    );
}

async function withKeys({ data }: Flags, work: (keys: Keys) => Promise<void>): Promise<void> {
  const { openStore } = await import('../lib/store/store.js');
  const store = await openStore({ data });
  try {
    await work(store.keys);
  } finally {
    await store.close();
  }
}
