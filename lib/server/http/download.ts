import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

export type Download = { filename: string; mediaType: string } & ({ content: Uint8Array } | { stream: Readable });

const NOT_PLAIN = /[^ -~]|["\\/;%=]/gu;

export function sendFile(reply: FastifyReply, file: Download): FastifyReply {
  return (
    reply
      .type(file.mediaType)
      .header('content-disposition', disposition(file.filename, 'carbone-version' in reply.request.headers))
      // A rendered page is a user's content, and must not run as this site.
      .header('content-security-policy', "sandbox; default-src 'none'")
      .header('cache-control', 'no-store')
      .send('stream' in file ? file.stream : file.content)
  );
}

/** A plain name for old clients, and beside it the true one (RFC 6266) when that differs. */
function disposition(filename: string, forCarbone: boolean): string {
  const name = Buffer.from(filename).toString();
  // Carbone's SDK takes all between the first two equals signs as the name, so it can be given only one.
  if (forCarbone) return `attachment; filename="${name.replace(NOT_PLAIN, encodeURIComponent)}"`;
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').replace(NOT_PLAIN, '_');
  if (plain === name) return `attachment; filename="${plain}"`;
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
