import { setFlagsFromString } from 'node:v8';

/** By default V8 lets garbage reach four times the live heap, so a long run's memory would climb and saw. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=25');
}
