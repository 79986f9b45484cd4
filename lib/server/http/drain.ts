import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** A client that has stalled cannot keep the server alive for longer. */
const LONGEST_DRAIN = 300_000;

/**
 * Lets `close()` end as soon as the requests under way are answered. By itself, Node waits for the
 * keep-alive of those connections to run out, and for connections that have never sent anything.
 */
export function drainOnClose(app: FastifyInstance): void {
  const sockets = new Set<Socket>();
  app.server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  let reaper: NodeJS.Timeout | undefined;
  app.addHook('preClose', async () => {
    const deadline = Date.now() + LONGEST_DRAIN;
    reaper = setInterval(() => {
      app.server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0 || Date.now() > deadline) socket.destroy();
    }, 100).unref();
  });
  app.addHook('onClose', async () => clearInterval(reaper));
}
