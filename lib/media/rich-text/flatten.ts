import type { Block, Inline, List } from './model.js';

const BREAK: Inline = { kind: 'break' };
const plain = (text: string): Inline => ({ kind: 'text', text, style: {} });

/**
 * Blocks as the content of one paragraph. With `lines`, each block starts a line and list items keep their markers,
 * for places that hold no paragraphs; with `spaces`, all runs on, as the `inline` mode asks.
 */
export function flattenBlocks(blocks: readonly Block[], joint: 'lines' | 'spaces' = 'lines'): Inline[] {
  const lines = linesOf(blocks, joint === 'lines', 0).filter((line) => joint === 'lines' || line.length > 0);
  return join(lines, joint === 'lines' ? BREAK : plain(' '));
}

export function plainText(blocks: readonly Block[], joint: 'lines' | 'spaces' = 'lines'): string {
  const texts = flattenBlocks(blocks, joint).map((inline) =>
    inline.kind === 'text' ? inline.text : inline.kind === 'break' ? '\n' : inline.alt,
  );
  return texts.join('');
}

function join(lines: Inline[][], joint: Inline): Inline[] {
  return lines.flatMap((line, index) => (index === 0 ? line : [joint, ...line]));
}

function linesOf(blocks: readonly Block[], markers: boolean, depth: number): Inline[][] {
  return blocks.flatMap((block): Inline[][] => {
    if (block.kind === 'paragraph') {
      if (block.role !== 'heading') return [block.inlines];
      return [
        block.inlines.map((inline) =>
          inline.kind === 'text' ? { ...inline, style: { bold: true, ...inline.style } } : inline,
        ),
      ];
    }
    if (block.kind === 'table') {
      const cellsOf = block.rows.map((row) => row.cells.filter((cell) => cell.kind === 'cell'));
      return cellsOf.map((cells) =>
        join(
          cells.map((cell) => flattenBlocks(cell.blocks, 'spaces')),
          plain(markers ? ' | ' : ' '),
        ),
      );
    }
    if (block.kind !== 'list') return [];
    return block.items.flatMap((item, index) => {
      const [first = [], ...rest] = linesOf(item, markers, depth + 1);
      return [markers ? [plain(`${'  '.repeat(depth)}${markerText(block, index)} `), ...first] : first, ...rest];
    });
  });
}

const ROMAN_DIGITS = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];

function markerText({ marker, start }: List, index: number): string {
  if (marker === 'bullet') return '•';
  const number = start + index;
  let text = String(number);
  if (marker.endsWith('alpha') && number >= 1 && number <= 26) text = String.fromCharCode(96 + number);
  if (marker.endsWith('roman') && number >= 1 && number < 40)
    text = 'x'.repeat(number / 10) + ROMAN_DIGITS[number % 10];
  return `${marker.startsWith('upper') ? text.toUpperCase() : text}.`;
}
