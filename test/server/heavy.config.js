// Formatters that make a render as slow, as large or as deadly as a test needs.
import { existsSync } from 'node:fs';

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);

export default {
  formatters: {
    /** Blocks its process until the file exists. */
    until(path) {
      while (!existsSync(path)) pause();
      return 'released';
    },
    hoard(kind) {
      const kept = [];
      for (let count = 0; count < 600; count++)
        kept.push(kind === 'heap' ? Array(125_000).fill(0.5) : Buffer.alloc(1e6, 1));
      while (kept.length > 0) pause();
    },
    die: () => process.kill(process.pid, 'SIGKILL'),
    pid: () => process.pid,
  },
};
