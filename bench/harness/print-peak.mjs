// Preloaded into a process, it prints the peak of its memory in kilobytes as it exits.
import { existsSync, readFileSync } from 'node:fs';

const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, maxRSS starts at the size of the parent that forked the process.
  const own = existsSync(STATUS) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, 'utf8'))?.[1];
  console.log('peak', own || process.resourceUsage().maxRSS);
});
