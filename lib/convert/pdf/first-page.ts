import { spawn } from 'node:child_process';
import type { FormatOptions } from '../format-options.js';

/**
 * The first page of a PDF, or of its `PageRange`, as a PNG from Poppler's `pdftoppm`. Undefined when that fails.
 * It works through pipes, so it leaves no file and ends when this process does.
 */
export function drawWithPoppler(
  program: string,
  pdf: Buffer,
  options: FormatOptions,
  signal?: AbortSignal,
): Promise<Buffer | undefined> {
  const { PixelWidth: width, PixelHeight: height } = options;
  const page = /\d+/.exec(String(options.PageRange))?.[0] ?? '1';
  const size = width || height ? ['-scale-to-x', `${width ?? -1}`, '-scale-to-y', `${height ?? -1}`] : ['-r', '96'];
  const child = spawn(program, ['-png', '-singlefile', '-cropbox', '-f', page, '-l', page, ...size, '-'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    signal,
    timeout: 60_000,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  const chunks: Buffer[] = [];
  child.stdin.on('error', () => {}).end(pdf);
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  return new Promise((resolve) => {
    child.on('error', () => resolve(undefined));
    child.on('close', (code) => resolve(code === 0 && chunks.length > 0 ? Buffer.concat(chunks) : undefined));
  });
}
