import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import Database from 'libsql';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { until, workspace } from './command.js';

/** `answer` may throw a refusal, or never end. */
async function mailServer(answer = () => {}, settings = {}) {
  const received = [];
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ password }, _, done) => done(password === 'p@ss' ? null : new Error('Wrong password'), { user: 'u' }),
    onRcptTo: ({ address }, _, done) => done(address.startsWith('nobody') ? new Error('No such user') : null),
    ...settings,
    onData(stream, { envelope }, done) {
      const receive = async (raw) => {
        const mail = { to: envelope.rcptTo.map(({ address }) => address).join(), raw, at: performance.now() };
        await answer(mail, received);
        received.push(mail);
      };
      text(stream)
        .then(receive)
        .then(() => done(), done);
    },
  });
  // A killed client resets its connections.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const url = `smtp://u:p%40ss@127.0.0.1:${server.server.address().port}`;
  const args = ['batch', 'a.txt', 'rows.csv', '-o', 'out.zip', '--name', '{d.name}', '--smtp', url];
  args.push('--mail-from', 'School <school@example.org>', '--mail-to', '{d.email}');
  return { received, args, recipients: () => received.map(({ to }) => to.split('@')[0]).sort() };
}

const rowsOf = (names) => `Name,E-mail\n${names.map((name) => `${name},${name}@example.org`).join('\n')}`;

test('each document is mailed once; a refusal is listed, and a delay is tried again', async () => {
  let isBusy = true;
  const { args, received, recipients } = await mailServer(({ to }) => {
    if (!to.startsWith('bo') || !isBusy) return;
    isBusy = false;
    throw Object.assign(new Error('Busy'), { responseCode: 451 });
  });
  const rows = `${rowsOf(['ann', 'bo', 'nobody'])}\ncy,"a@example.org, b@example.org"\n"<d>\nBcc: x@example.org",di@example.org`;
  const { run, path, write } = workspace({
    'a.txt': 'For {d.name}',
    'rows.csv': rows,
    'body.html': '<p>Hi {d.name}</p>',
  });
  const call = [...args, '--mail-subject', 'Well done, {d.name}', '--mail-body', 'body.html', '--mail-rate', '100'];
  expect(await run(...call)).toMatchObject({ code: 1, stdout: expect.stringMatching(/^5 documents.*\n3 mails sent/) });
  expect(recipients()).toEqual(['ann', 'bo', 'di']);
  const rawOf = (name) => received.find(({ to }) => to.startsWith(name)).raw;
  for (const part of ['Subject: Well done, ann', '<p>Hi ann</p>', 'filename=ann.txt', btoa('For ann')]) {
    expect(rawOf('ann')).toContain(part);
  }
  expect(rawOf('di')).toContain('Hi &lt;d&gt;');
  expect(rawOf('di').split('\r\n\r\n')[0]).not.toMatch(/^Bcc/m);
  expect(JSON.parse(readFileSync(path('failed.json')))).toMatchObject([
    { line: 4, code: 'mail-refused', message: expect.stringContaining('No such user') },
    { line: 5, code: 'invalid-address' },
  ]);

  write('a.txt', 'Mended, for {d.name}');
  write('rows.csv', rowsOf(['cy', 'bo', 'ann']));
  expect((await run(...call)).code).toBe(0);
  expect(recipients()).toEqual(['ann', 'bo', 'cy', 'di']);
});

test('a killed run sends nothing twice, and names the mail whose answer it never heard', async () => {
  const names = [...'abcdefghij'];
  let isSilent = true;
  const { args, recipients } = await mailServer((mail, received) => {
    if (!isSilent || received.length < 4) return undefined;
    received.push(mail);
    return new Promise(() => {});
  });
  const { run, start } = workspace({ 'a.txt': '{d.name}', 'rows.csv': rowsOf(names) });
  const call = [...args, '--mail-rate', '200'];
  const killed = start(...call);
  // By then each of the three connections waits for an answer.
  await until(() => recipients().length === 7);
  await killed.stop('SIGKILL');
  isSilent = false;

  const { stderr } = await run(...call);
  expect(recipients()).toEqual(names);
  expect(stderr.match(/mail-unconfirmed/g)).toHaveLength(3);
  await run(...call, '--resend-unconfirmed');
  expect(recipients()).toHaveLength(13);
});

test('mail is sent again only when what it says of its row changes', async () => {
  const { args, received } = await mailServer();
  const { run, write } = workspace({ 'a.txt': '{d.day}', 'rows.csv': 'name,email,day\nann,a@example.org,25/12/2026' });
  const sentAfter = async (name, content) => {
    write(name, content);
    await run(...args);
    return received.length;
  };
  expect(await sentAfter('a.txt', '{d.day}')).toBe(1);
  expect(await sentAfter('a.txt', '{d.day:formatD(LL)}')).toBe(1);
  expect(await sentAfter('rows.csv', 'name,email,day,paid\nann,a@example.org,2026-12-25,yes')).toBe(1);
  expect(await sentAfter('rows.csv', 'name,email,day,paid\nann,a@example.org,2026-12-26,yes')).toBe(2);
});

test('a journal of version 1 still knows what was sent', async () => {
  const { args, recipients } = await mailServer();
  const { run, path } = workspace({ 'a.txt': '{d.name}', 'rows.csv': rowsOf(['ann', 'bo']) });
  mkdirSync(path('.out.zip.platen'));
  const dump = readFileSync(new URL('fixtures/journal-1.sql', import.meta.url), 'utf8');
  new Database(path('.out.zip.platen/journal.db')).exec(dump);
  expect((await run(...args)).code).toBe(0);
  expect(recipients()).toEqual(['bo']);
});

test('the rate is kept', async () => {
  const { args, received } = await mailServer();
  const { run } = workspace({ 'a.txt': '{d.name}', 'rows.csv': rowsOf([...'abc']) });
  const started = performance.now();
  await run(...args, '--mail-rate', '60/m');
  expect(received[2].at - started).toBeGreaterThan(2000);
});

test('a wrong password stops the batch before it renders', async () => {
  const { args } = await mailServer();
  const { run, path } = workspace({ 'a.txt': '{d.name}', 'rows.csv': rowsOf(['ann']) });
  const { code, stderr } = await run(...args.map((arg) => arg.replace('p%40ss', 'secret')));
  expect([code, stderr]).toEqual([1, expect.stringContaining('Wrong password')]);
  expect(stderr).not.toContain('secret');
  expect(existsSync(path('out.zip'))).toBe(false);
});

test('a relay with neither login nor SMTPUTF8 takes mail for a domain outside ASCII', async () => {
  const commands = [];
  const logger = Object.fromEntries(
    ['trace', 'debug', 'info', 'warn', 'error', 'fatal'].map((level) => [
      level,
      (...said) => commands.push(said.join(' ')),
    ]),
  );
  const { args, recipients } = await mailServer(undefined, {
    disabledCommands: ['STARTTLS', 'AUTH'],
    hideSMTPUTF8: true,
    logger,
  });
  const { run } = workspace({ 'a.txt': '{d.name}', 'rows.csv': 'name,email\nann,ann@bücher.example' });
  expect([(await run(...args)).code, recipients()]).toEqual([0, ['ann']]);
  expect(commands.join('\n')).toContain('RCPT TO:<ann@xn--bcher-kva.example>');
});
