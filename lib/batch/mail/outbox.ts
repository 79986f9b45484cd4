import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, PlatenError, type Problem } from '../../problems/problem.js';
import { causeOf, type Failure } from '../failure.js';
import { sha256 } from '../hash.js';
import type { Journal } from '../journal.js';
import type { MailOptions, Observer } from '../options.js';
import type { Shelf } from '../outputs/shelf.js';
import type { Plan, Task } from '../plan.js';
import { MailConnection, type SmtpError } from './connection.js';
import { addressOf, type Letter, type LetterTemplates, writeLetter } from './letter.js';

interface Parcel extends Letter, Pick<Failure, 'line' | 'row'> {
  keys: string[];
  attachment: string;
  unconfirmed: boolean;
}

type State = 'handed-over' | 'accepted' | 'refused';

const CONNECTIONS = 3;

/** The mail of one run. */
export class Outbox {
  readonly #sender: string;
  #waiting = 0;
  #nextTurn = 0;

  constructor(
    private readonly options: MailOptions,
    private readonly plan: Plan,
    private readonly journal: Journal,
  ) {
    const sender = addressOf(options.from);
    if (!sender || !/^smtps?:\/\/[^/?#]/.test(options.url)) {
      const message = sender
        ? 'The mail server must look like smtp://user:password@host:587, with special characters percent-encoded.'
        : `The sender "${options.from}" is not one mail address.`;
      throw new PlatenError({ code: 'invalid-option', message });
    }
    this.#sender = sender;
  }

  /** A wrong host or password shows before anything is rendered. */
  async checkServer(): Promise<void> {
    const connection = new MailConnection(this.options.url);
    const error = await this.#withRetries(() => connection.connect());
    connection.close();
    if (error) throw serverError(error);
  }

  /** Gives the reason if the row can have no mail. */
  async add(task: Task, attachment: string): Promise<Pick<Problem, 'code' | 'message'> | undefined> {
    let letter: Letter;
    try {
      letter = await writeLetter(this.plan.letter as LetterTemplates, task);
    } catch (error) {
      return causeOf(error);
    }
    const keys = this.plan.identitiesOf(task.row).map((identity) => {
      const digest = sha256(JSON.stringify([letter.to.toLowerCase(), identity])).slice(0, 32);
      return `${digest}.${this.journal.count(`mail ${digest}`)}`;
    });
    const states = keys.map(
      (key) => this.journal.get<{ state: State }>('SELECT state FROM mails WHERE key = ?', key)?.state,
    );
    if (states.includes('accepted')) {
      this.#mark(keys, 'accepted');
      return undefined;
    }
    const { line, data: row } = task.row;
    const parcel: Parcel = { ...letter, line, row, keys, attachment, unconfirmed: states.includes('handed-over') };
    this.journal.run('INSERT INTO outbox VALUES (?, ?)', JSON.stringify(parcel), task.position);
    this.#waiting++;
    return undefined;
  }

  /** Gives the number that the server accepted. */
  async send(shelf: Shelf, observer: Observer, fail: (position: number, failure: Failure) => void): Promise<number> {
    if (this.#waiting === 0) return 0;
    observer.stage('Mailing', this.#waiting);
    const parcels = this.journal.list<{ letter: string }>('outbox');
    let accepted = 0;
    // The lanes share one list, so an error that ends it for one ends it for all.
    const lane = async (): Promise<void> => {
      const connection = new MailConnection(this.options.url);
      try {
        for await (const { letter, position } of parcels) {
          const parcel: Parcel = JSON.parse(letter);
          if (parcel.unconfirmed && !this.options.resendUnconfirmed) observer.warn(unconfirmed(parcel));
          else {
            const error = await this.#deliver(connection, parcel, shelf.read(parcel.attachment));
            if (error) fail(position, refusal(parcel, error));
            else accepted++;
          }
          observer.step();
        }
      } finally {
        connection.close();
      }
    };
    const ends = await Promise.allSettled(Array.from({ length: CONNECTIONS }, lane));
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
    return accepted;
  }

  /** Gives the server's refusal of this one message, and throws one that would meet every message. */
  async #deliver(connection: MailConnection, parcel: Parcel, content: Buffer): Promise<SmtpError | undefined> {
    const { default: MailComposer } = await import('nodemailer/lib/mail-composer');
    const message = await new MailComposer({
      from: this.options.from,
      to: parcel.to,
      subject: parcel.subject,
      [this.options.isHtml ? 'html' : 'text']: parcel.body,
      attachments: [{ filename: parcel.attachment, content }],
    })
      .compile()
      .build();
    const mark = (state: State): void => this.#mark(parcel.keys, state);
    const error = await this.#withRetries(async () => {
      await this.#takeTurn();
      try {
        await connection.send(this.#sender, parcel.to, message, () => mark('handed-over'));
      } catch (failure) {
        mark('refused');
        throw failure;
      }
    });
    if (!error) mark('accepted');
    else if (error.code !== 'EMESSAGE' && error.command !== 'RCPT TO') throw serverError(error);
    return error;
  }

  #mark(keys: string[], state: State): void {
    this.journal.run(
      `REPLACE INTO mails VALUES ${keys.map(() => '(?, ?)').join()}`,
      ...keys.flatMap((key) => [key, state]),
    );
  }

  async #takeTurn(): Promise<void> {
    const now = performance.now();
    const turn = Math.max(now, this.#nextTurn);
    this.#nextTurn = turn + 1000 / this.options.rate;
    if (turn > now) await sleep(turn - now);
  }

  /** A reply from 500 up is final; any other failure may pass. */
  async #withRetries(attempt: () => Promise<unknown>): Promise<SmtpError | undefined> {
    const { tries, retryDelay = 2000 } = this.options;
    for (let tried = 1; ; tried++) {
      try {
        await attempt();
        return undefined;
      } catch (thrown) {
        const error = thrown as SmtpError;
        if (tried >= tries || (error.responseCode ?? 0) >= 500) return error;
        await sleep(Math.min(retryDelay * 2 ** (tried - 1), 60_000));
      }
    }
  }
}

function refusal({ line, row, to }: Parcel, error: SmtpError): Failure {
  return { line, code: 'mail-refused', message: `The mail to ${to} was refused: ${error.message}`, row };
}

function unconfirmed({ line, to }: Parcel): Problem {
  const message = `Line ${line}: an earlier run handed the mail to ${to} to the server, and was stopped before the answer. It was not sent again; --resend-unconfirmed sends it.`;
  return { code: 'mail-unconfirmed', message };
}

function serverError(cause: SmtpError): PlatenError {
  const message = `The mail server cannot be used: ${messageOf(cause)}. Once it can, the same command sends what is left.`;
  return new PlatenError({ code: 'mail-server-failed', message }, { cause });
}
