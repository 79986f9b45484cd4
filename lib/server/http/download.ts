import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

export type Download = { filename: string; mediaType: string } & ({ content: Uint8Array } | { stream: Readable });

export function sendFile(reply: FastifyReply, file: Download): FastifyReply {
  return (
    reply
      .type(file.mediaType)
      .header('content-disposition', disposition(file.filename))
      // A rendered page is a user's content, and must not run as this site.
      .header('content-security-policy', "sandbox; default-src 'none'")
      .header('cache-control', 'no-store')
      .send('stream' in file ? file.stream : file.content)
  );
}

/** A plain name for old clients, and the true one (RFC 6266) only when it differs. */
function disposition(filename: string): string {
  const name = Buffer.from(filename).toString();
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]|["\\/;%]/g, '_');
  if (plain === name) return `attachment; filename="${plain}"`;
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename*=UTF-8''${encoded}; filename="${plain}"`;
}
