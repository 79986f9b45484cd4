import { expect, test, vi } from 'vitest';
import { converter, textOf } from './documents.js';

const disk = vi.hoisted(() => ({ isFull: false }));
// A test cannot fill a disk, so it gives the error that a write to a full one gets.
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const refuse = () => Promise.reject(Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' }));
  return { ...real, writeFile: (...args) => (disk.isFull ? refuse() : real.writeFile(...args)) };
});

test('a full disk gives a clear error, and conversions go on once there is room', async () => {
  const { convert, close } = converter({ processes: 1, attempts: 1 });
  try {
    disk.isFull = true;
    await expect(convert('Text', 'txt', 'pdf')).rejects.toMatchObject({
      code: 'disk-full',
      message: expect.stringContaining('TMPDIR'),
    });
    disk.isFull = false;
    expect(textOf(await convert('Text', 'txt', 'pdf'))).toBe('Text');
  } finally {
    await close();
  }
});
