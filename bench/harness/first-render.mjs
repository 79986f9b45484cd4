// Compiles and fills one template after a small one of its kind, and prints the processor time and the memory it took.
// Arguments: the small template, its data, the template, its data.
import { readFileSync, writeFileSync } from 'node:fs';
import { render } from '../../dist/lib/index.js';

const [small, smallData, template, dataPath] = process.argv.slice(2);
await render(small, JSON.parse(readFileSync(smallData)));
const data = JSON.parse(readFileSync(dataPath));
globalThis.gc();

const [memory, start] = [process.memoryUsage.rss(), process.cpuUsage()];
const { content } = await render(template, data);
const { user, system } = process.cpuUsage(start);
// On Linux, maxRSS starts at the size of the parent that forked the process.
const peak =
  process.platform === 'linux'
    ? /^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;
writeFileSync(`${template}.result`, content);
console.log(JSON.stringify({ time: (user + system) / 1000, megabytes: (peak * 1024 - memory) / 2 ** 20 }));
