import { PlatenError } from '../problems/problem.js';

/** The codes of the system, of SQLite and of PostgreSQL. SQLite has its own for an index of its log that cannot grow. */
const NO_ROOM = /^(ENOSPC|EDQUOT|SQLITE_FULL|SQLITE_IOERR_SHMSIZE|53100)$/;

export function isDiskFull(error: unknown): boolean {
  return NO_ROOM.test(String((error as { code?: unknown } | undefined)?.code));
}

/** Any other error passes as it is. */
export function explainFullDisk(cause: unknown): unknown {
  if (!isDiskFull(cause)) return cause;
  const message = "The disk of Platen's data is full, so nothing was stored. Free some space, and try again.";
  return new PlatenError({ code: 'disk-full', message }, { cause });
}
