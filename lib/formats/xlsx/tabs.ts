// Which of the printed sheets is open when the file is.
import type { Run } from '../../executor/run.js';
import type { Cursor, PrintedSheet } from '../sheets/cursor.js';

const state = (): { index: number } => ({ index: 0 });

export const isHidden = ({ plan }: PrintedSheet): boolean => /hidden/i.test(plan.sheet.get('state') ?? '');

export const activeIndex = (run: Run): number => run.state(state).index;

/** It is the one that was open in the template, or else the first that is not hidden. `position` counts from 1. */
export function chooseActive(run: Run, { sheets }: Cursor, position: number): void {
  const shown = sheets.filter((sheet) => !isHidden(sheet));
  run.state(state).index = (shown.find(({ plan }) => plan.sheet.from === position) ?? shown[0])?.index ?? 0;
}
