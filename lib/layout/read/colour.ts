import { colord, extend, type Plugin } from 'colord';
import hwb from 'colord/plugins/hwb';
import names from 'colord/plugins/names';
import type { Colour } from '../scene/scene.js';

extend([names, hwb] as unknown as Plugin[]);

export const COLOUR_ADVICE = 'a CSS colour, such as "navy", "#1a2b3c" or "rgba(0, 0, 0, 0.5)"';

/** Unlike a colour in an office file, it keeps its opacity. */
export function parseColour(text: string): Colour | undefined {
  const name = text.trim().toLowerCase();
  const colour = colord(name === 'none' ? 'transparent' : name.replace(/^(?=[\da-f]{6}$)/, '#'));
  return colour.isValid() ? colour.toRgb() : undefined;
}
