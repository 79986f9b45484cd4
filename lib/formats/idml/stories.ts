// Each text is a story in a file of its own. That of an anchored frame is compiled inside the frame, so it reads that
// place's loops, and each copy of the frame gets a story of its own.
import type { Archive } from '../../archive/archive.js';
import { Part } from '../../compiler/dialect.js';
import { wrapNode } from '../../compiler/plan.js';
import { computed, Dynamic } from '../../executor/binder.js';
import type { Output } from '../../executor/output.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import type { Container } from '../../markup/tree.js';
import { idmlDialect } from './dialect.js';

const MAY_HOLD_TAG = /[{]|&lt;|ParentStory=/;

export interface Written {
  files: Map<string, Output>;
  /** The files of the stories that the template lacks, by their ids. */
  added: Map<string, string>;
}

export const written = (): Written => ({ files: new Map(), added: new Map() });

export function openStory(run: Run, name: string): Output {
  const output = run.output(name);
  run.state(written).files.set(name, output);
  return output;
}

/** The stories that may hold tags, with those of their anchored frames inside them, and the files of those by id. */
export function readStories(
  archive: Archive,
  map: Container,
  freshId: (run: Run) => string,
): { stories: Part[]; anchored: Map<string, string> } {
  const files = new Map<string | undefined, string>();
  const wanted: string[] = [];
  const inFrames = new Set<string>();
  for (const name of map.findAll('idPkg:Story').map((story) => story.get('src') ?? '')) {
    const text = archive.text(name);
    const id = /<Story\s[^>]*?\bSelf="([^"]*)"/.exec(text)?.[1] ?? '';
    files.set(id, name);
    if (MAY_HOLD_TAG.test(text)) wanted.push(id);
    for (const [, inner = ''] of text.matchAll(/\bParentStory="([^"]*)"/g)) inFrames.add(inner);
  }
  const anchored = new Map<string, string>();
  const read = (id: string): Part => {
    const name = files.get(id) as string;
    files.delete(id);
    const tree = archive.xml(name);
    const start = tree
      .findAll('Content')
      .map((each) => each.text)
      .join('')
      .slice(0, 20)
      .trim();
    const part = new Part(name, `the text that starts with "${start.toWellFormed()}"`, idmlDialect, tree.children);
    for (const frame of part.findAll('TextFrame')) {
      const inner = frame.get('ParentStory') ?? '';
      if (!files.has(inner)) continue;
      const story = read(inner);
      anchored.set(inner, story.name);
      const copy = (): { id?: string; name: string } => ({ name: story.name });
      const next = (run: Run): string => {
        const state = run.state(copy);
        if (state.id === undefined) state.id = inner;
        else {
          state.id = freshId(run);
          state.name = `Stories/Story_${state.id}.xml`;
          run.state(written).added.set(state.id, state.name);
        }
        return escapeAttribute(state.id);
      };
      frame.set(
        'ParentStory',
        computed(() => next),
      );
      story.find('Story')?.set(
        'Self',
        computed(() => (run) => escapeAttribute(run.state(copy).id ?? inner)),
      );
      frame.append(story);
      const elsewhere = new Dynamic((binder, children) => {
        const step = binder.nodes(children);
        return (run) => step(run, openStory(run, run.state(copy).name));
      });
      wrapNode(story, elsewhere);
    }
    return part;
  };
  return { stories: wanted.filter((id) => !inFrames.has(id)).map(read), anchored };
}
