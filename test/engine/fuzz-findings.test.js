// Inputs that `npm run fuzz` once found to crash or hang.
import { expect, it } from 'vitest';
import { compile } from '../../lib/index.js';

const data = {
  pick: 'b',
  l: [
    { k: 'a', n: 1, m: 10 },
    { k: 'b', n: 2, m: 20 },
  ],
};

it.each([
  ['a relative argument after a relative search', '{d.l[k=.pick].n:add(.m)}', '22'],
  ['many loops in one line', '{d.l[i].n},{d.l[i+1]};'.repeat(2000), '1,2,;'.repeat(2000)],
  ['many quotes after a brace', `{pick}{${'("-'.repeat(600)}`, `b{${'("-'.repeat(600)}`],
])('%s', async (_, source, expected) => {
  const template = await compile(Buffer.from(source), { extension: 'txt' });
  expect(template.inspect().tags.length).toBeGreaterThan(0);
  expect((await template.render(data)).content.toString()).toBe(expected);
});

it("a section may end in an attribute of the paragraph that holds another's end", async () => {
  const template = await compile(Buffer.from('<p>{#l}</p><p>{#k}{n}</p><p title="{/k}">{/l}</p>'), {
    extension: 'html',
  });
  expect((await template.render(data)).content.toString()).toBe('<p>1</p><p title=""></p><p>2</p><p title=""></p>');
});
