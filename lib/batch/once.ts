import type { Problem } from '../problems/problem.js';

const MOST_WARNINGS = 100;

/** Passes on the first warning of each kind about each tag, however many rows raise it. */
export function onceEach(warn: (problem: Problem) => void): (problem: Problem) => void {
  const seen = new Set<string>();
  return (problem) => {
    const key = `${problem.code} ${problem.part} ${problem.tag ?? problem.message}`;
    if (seen.has(key) || seen.size >= MOST_WARNINGS) return;
    seen.add(key);
    warn(problem);
  };
}
