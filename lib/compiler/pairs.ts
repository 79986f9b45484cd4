import type { Tag } from './plan.js';
import type { Reporter } from './reporter.js';

export interface Block {
  begin: Tag;
  end: Tag;
}

const isBlockBegin = (tag: Tag): boolean => tag.call('showBegin', 'hideBegin') !== undefined;
export const isBlockEnd = (tag: Tag): boolean => tag.call('showEnd', 'hideEnd') !== undefined;

/** An end closes the nearest open block, whatever its path and kind. Inner blocks come first in the result. */
export function pairBlocks(tags: readonly Tag[], reporter: Reporter): Block[] {
  const blocks: Block[] = [];
  const open: Tag[] = [];
  for (const tag of tags) {
    if (isBlockBegin(tag)) reporter.checkDepth(open.push(tag));
    else if (isBlockEnd(tag)) {
      const begin = open.pop();
      if (begin) blocks.push({ begin, end: tag });
      else
        reporter.warn(
          tag.site,
          'stray-block-end',
          'no block is open here. Add a showBegin or hideBegin, or remove this.',
        );
    }
  }
  for (const tag of open) {
    // A second example need not be complete: it is removed anyway.
    if (tag.levels.some((level) => level.selector.iterator?.next)) continue;
    const [begin, end] = tag.call('showBegin') ? ['showBegin', 'showEnd'] : ['hideBegin', 'hideEnd'];
    const fix = `${tag.site.tag.replace(/\s*:.*(.)$/s, `:${end}$1`)}`;
    reporter.error(tag.site, 'unclosed-block', `this ${begin} never ends. Add ${fix} where the block should end.`);
  }
  return blocks;
}
