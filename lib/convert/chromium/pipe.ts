import type { Readable, Writable } from 'node:stream';
import type { ConnectionTransport } from 'puppeteer-core';

/** Chromium's debugging pipe, which unlike its port no other program can reach. A zero byte ends each message. */
export class Pipe implements ConnectionTransport {
  onmessage?: (message: string) => void;
  onclose?: () => void;
  /** How many times Chromium has been heard from. */
  heard = 0;
  private partial: Buffer[] = [];

  constructor(
    private readonly output: Writable,
    input: Readable,
  ) {
    input.on('data', (chunk: Buffer) => this.receive(chunk)).on('close', () => this.onclose?.());
  }

  send(message: string): void {
    this.output.write(`${message}\0`);
  }

  close(): void {
    this.output.end();
  }

  private receive(chunk: Buffer): void {
    this.heard++;
    let start = 0;
    for (let end = chunk.indexOf(0); end !== -1; end = chunk.indexOf(0, start)) {
      const message = Buffer.concat([...this.partial, chunk.subarray(start, end)]).toString();
      this.partial = [];
      start = end + 1;
      this.onmessage?.(message);
    }
    if (start < chunk.length) this.partial.push(chunk.subarray(start));
  }
}
