import { endsLoop } from '../../compiler/extent.js';
import { tagsIn } from '../../compiler/plan.js';
import type { Node } from '../../markup/tree.js';
import { nameOf } from './book.js';
import type { Sheet } from './grid.js';

/** Whether a drawing's tags take part in a loop of the rows, and not just in the sheet's own or one in its text. */
export function loopsWithRows(drawing: Node, sheet: Sheet): boolean {
  const ofSheet = new Set(tagsIn(nameOf(sheet)).flatMap((tag) => tag.levels.map(({ key }) => key)));
  const tags = tagsIn(drawing);
  const isWhole = (key: string): boolean => {
    const own = tags.filter((tag) => tag.levels.some((level) => level.key === key));
    return own.some((tag) => endsLoop(tag, key)) && own.some((tag) => !endsLoop(tag, key));
  };
  return tags.some((tag) => tag.levels.some(({ key }) => !ofSheet.has(key) && !isWhole(key)));
}
