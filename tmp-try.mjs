import { createEngine } from './dist/lib/index.js';
import { calculated, savedAs, xlsx } from './test/support/sheets.js';
import { unzip } from './test/support/zip.js';

const e = createEngine();
console.log(
  (
    await calculated(
      e,
      await xlsx(
        [["=SUM('A B:C D'!A1)", "=SUM('A B':'C D'!A1)"]],
        { name: 'A B', rows: [[1]] },
        { name: 'C D', rows: [[2]] },
      ),
    )
  ).sheets[0],
);
const t = await savedAs(
  e,
  'ods',
  await xlsx({ rows: [['{d[i]}'], ['{d[i+1]}'], ['x']], comments: { A1: 'R {d[i]}', A3: 'l' } }),
);
const show = async (c) => console.log((await unzip(c))['content.xml'].replace(/.*<office:body>/s, ''));
await show(t);
await show((await e.render(t, [1, 2])).content);
await e.close();
