import type { Archive } from '../../archive/archive.js';
import { deflate, type Entry, type Packed, store } from '../../archive/entry.js';
import { writeZip } from '../../archive/zip-writer.js';
import type { Part } from '../../compiler/dialect.js';
import { isRepeated } from '../../compiler/plan.js';
import type { Run } from '../../executor/run.js';
import { type Container, Element, serialize } from '../../markup/tree.js';
import type { CompileFormat } from '../format.js';
import { numbersAbove, Renewal } from '../renewal.js';
import { undoWithCuts } from './journal.js';
import { readParagraphs } from './paragraphs.js';
import { openStory, readStories, written } from './stories.js';
import { readTables } from './tables.js';

const DESIGN_MAP = 'designmap.xml';

export const compile: CompileFormat = (file, compilation, binder) => {
  const archive = file.archive as Archive;
  const map = archive.xml(DESIGN_MAP);
  const freshId = idsBeside(archive, map);
  const { stories, anchored } = readStories(archive, map, freshId);
  for (const story of stories) {
    readParagraphs(story);
    readTables(story, freshId);
  }
  compilation.findTags(stories);
  for (const story of stories) {
    compilation.structure(story);
    undoWithCuts(story);
    renewIds(story, freshId);
  }

  const writes = stories.map(({ name, children }) => ({ name, step: binder.nodes(children) }));
  const mimetype = { name: 'mimetype', packed: store(archive.bytes('mimetype')) };
  return async (run) => {
    for (const { name, step } of writes) step(run, openStory(run, name));
    const { files, added } = run.state(written);
    const packed = new Map<string, Packed>(archive.entries.map((entry) => [entry.name, entry.packed]));
    for (const [name, output] of files) packed.set(name, await output.packed());
    const gone = new Map([...anchored].filter(([, name]) => !files.has(name)));
    if (added.size + gone.size > 0) packed.set(DESIGN_MAP, deflate(writeMap(map, added, gone)));
    for (const name of ['mimetype', ...gone.values()]) packed.delete(name);
    const entries = [...packed].map(([name, content]): Entry => ({ name, packed: content }));
    return { content: writeZip([mimetype, ...entries]) };
  };
};

/** InDesign's own ids are `u` and hexadecimal digits. A result that is filled again has some of ours. */
function idsBeside(archive: Archive, map: Container): (run: Run) => string {
  const texts = map.findAll('idPkg:Story').map((story) => archive.text(story.get('src') ?? ''));
  let prefix = 'up';
  while (texts.some((text) => text.includes(`Self="${prefix}`))) prefix += 'p';
  const next = numbersAbove(0);
  return (run) => prefix + next(run);
}

function renewIds(story: Part, freshId: (run: Run) => string): void {
  story.walk((node) => {
    const self = node instanceof Element ? node.attribute('Self') : undefined;
    if (self && !self.expanded && isRepeated(node)) self.setChildren([new Renewal(self.value, freshId).next()]);
  });
}

/** The design map names each story twice: by its id and by its file. */
function writeMap(map: Container, added: ReadonlyMap<string, string>, gone: ReadonlyMap<string, string>): string {
  const copy = map.clone();
  const [document, stories] = [copy.elements()[0] as Element, copy.findAll('idPkg:Story')];
  stories.at(-1)?.after(...[...added.values()].map((src) => new Element('idPkg:Story', { src })));
  for (const story of stories) if ([...gone.values()].includes(story.get('src') ?? '')) story.remove();

  const kept = (document.get('StoryList') ?? '').split(' ').filter((id) => id && !gone.has(id));
  document.set('StoryList', [...kept, ...added.keys()].join(' '));
  return serialize(copy);
}
