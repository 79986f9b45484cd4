// Nodemailer's transports do not tell when a message passes the point of no return, so its connection is driven here.
import { Readable } from 'node:stream';
import { domainToASCII } from 'node:url';
import type SMTPConnection from 'nodemailer/lib/smtp-connection';

export interface SmtpError extends Error {
  code?: string;
  command?: string;
  responseCode?: number;
}

/** A domain outside ASCII goes as Punycode, which needs no SMTPUTF8 of the server. */
function routable(address: string): string {
  return address.replace(/(?<=@).*[^ -~].*$/, (domain) => domainToASCII(domain) || domain);
}

/** One connection, opened when it is needed and again after any error. */
export class MailConnection {
  #open: SMTPConnection | undefined;

  constructor(private readonly url: string) {}

  async connect(): Promise<SMTPConnection> {
    if (this.#open && !this.#open.destroyed) return this.#open;
    const { default: Connection } = await import('nodemailer/lib/smtp-connection');
    const { parseConnectionUrl } = await import('nodemailer/lib/shared');
    const { auth, ...settings } = parseConnectionUrl(this.url);
    const connection = new Connection({ connectionTimeout: 20_000, ...settings });
    // An error between two messages only means that the next one reconnects.
    connection.on('error', () => {});
    this.#open = connection;
    await this.#command(connection, (done) => connection.connect(done));
    // As in Nodemailer's own transports: a relay that offers no login would refuse one.
    if (auth && connection.allowsAuth) await this.#command(connection, (done) => connection.login(auth, done));
    return connection;
  }

  /** `beforeEnd` is called when only the closing dot is left to send: from then on the server may accept. */
  async send(from: string, to: string, message: Buffer, beforeEnd: () => void): Promise<void> {
    const connection = await this.connect();
    const envelope = { from: routable(from), to: [routable(to)], size: message.length };
    const body = Readable.from([message], { objectMode: false }).prependOnceListener('end', beforeEnd);
    await this.#command(connection, (done) => connection.send(envelope, body, done));
  }

  close(): void {
    if (this.#open && !this.#open.destroyed) this.#open.quit();
    this.#open = undefined;
  }

  #command(connection: SMTPConnection, start: (done: (error?: Error | null) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const closed = (): void => done(new Error('The connection closed.'));
      const done = (error?: Error | null): void => {
        connection.off('error', done).off('end', closed);
        if (error) {
          connection.close();
          reject(error);
        } else resolve();
      };
      connection.once('error', done).once('end', closed);
      start(done);
    });
  }
}
