import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { findChromium } from '../../lib/convert/programs.js';
import { letter, wordsOfDocx } from './documents.js';
import { base64, NOW, scratchFolder, serve, start } from './running.js';

const KEY = 'studio-key';
const folder = scratchFolder();
let browser;
let page;
let origin;
let faults = [];

const button = (name) => page.getByRole('button', { name, exact: true });
const region = (name) => page.getByRole('region', { name });
const shows = (locator, text) => locator.getByText(text).first().waitFor();

async function open(url) {
  origin = url;
  page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
  await page.goto(url);
}

async function drop(name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([filename, digits]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(digits), (digit) => digit.charCodeAt(0))], filename));
      return transfer;
    },
    [name, base64(content)],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

async function typeData(text) {
  await page.getByRole('textbox', { name: 'The sample data' }).focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

async function tabTo(locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${locator}.`);
}

async function downloaded(name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
  return readFileSync(await download.path());
}

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});
afterEach(() => {
  const found = faults;
  faults = [];
  expect(found).toEqual([]);
});
afterAll(async () => {
  await browser.close();
  folder.remove();
});

describe('on a server', () => {
  let server;
  let id;
  const live = async () => wordsOfDocx((await server.render(id, { data: { name: 'Ada' } })).content);

  beforeAll(async () => {
    server = await serve(join(folder.path, 'data'), { PLATEN_API_KEY: KEY });
    const fields = { versioning: true, deployedAt: NOW };
    await server.upload('one', { ...fields, name: '<img src=x> Receipt', category: 'Billing', tags: ['shop'] });
    await server.upload('two', { ...fields, name: 'Contract', category: 'Legal' });
    await open(server.url);
  });
  afterAll(() => server.stop());

  test('asks for a key, then lists, searches and filters', async () => {
    await page.getByLabel('API key').fill('wrong');
    await page.keyboard.press('Enter');
    await shows(page, 'This key is wrong');
    await page.getByLabel('API key').fill(KEY);
    await page.keyboard.press('Enter');
    const names = () => expect.poll(() => page.locator('tbody a').allTextContents(), { timeout: 30_000 });
    await names().toEqual(['Contract', '<img src=x> Receipt']);
    await button('Legal').click();
    await names().toEqual(['Contract']);
    await button('All templates').click();
    await button('shop').click();
    await names().toEqual(['<img src=x> Receipt']);
    await page.getByRole('searchbox').fill('contract');
    await shows(page, 'No template matches');
  });

  test('a dropped file is previewed as its data is edited', async () => {
    const template = await letter('Dear {d.name}');
    await drop('Letter.docx', template);
    await shows(region('Preview'), 'Dear');
    id = page.url().split('/').pop();
    await typeData('{"name": "Grace"}');
    await shows(region('Preview'), 'Dear Grace');
    await button('Save as sample').click();
    await shows(page, 'Sample data saved');
    expect((await server.call(`GET /template/${id}_sample.json`)).json).toEqual([{ data: { name: 'Grace' } }]);
    expect(await wordsOfDocx(await downloaded('Download DOCX'))).toBe('Dear Grace');
    expect((await downloaded('Download template')).equals(template)).toBe(true);

    await typeData('{"nmae": 1}');
    await shows(region('Problems'), '1 warning');
    await typeData('{"name": ');
    await shows(region('Problems'), 'not valid JSON');
  });

  test('a mistake is shown with its place', async () => {
    await button('Deploy version 1').first().click();
    await shows(page, 'Deployed version 1');
    await drop('Letter.docx', await letter('Dear {d.name:uperCase}'));
    await shows(region('Problems'), 'upperCase');
    expect(await region('Problems').textContent()).toMatch(/1 error.*\{d\.name:uperCase\}.*word\/document\.xml/s);
  });

  test('a version is deployed and rolled back by keyboard', async () => {
    await drop('Letter.docx', await letter('Hello {d.name}'));
    await shows(region('Preview'), 'Hello Grace');
    expect(await live()).toBe('Dear Ada');
    await tabTo(button('Deploy version 3').first());
    await page.keyboard.press('Enter');
    await shows(page, 'Deployed version 3');
    expect(await live()).toBe('Hello Ada');

    await tabTo(page.getByRole('tab', { name: 'Sample data' }));
    await tabTo(button('Download PDF'));
    await tabTo(page.getByRole('tab', { name: 'Sample data' }));
    for (const key of ['ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
    await tabTo(button('Roll back to version 1'));
    await page.keyboard.press('Enter');
    await shows(page, 'Rolled back to version 1');
    expect(await live()).toBe('Dear Ada');
  });

  test('settings are saved, and a template is deleted after asking', async () => {
    await page.getByRole('tab', { name: 'Settings' }).click();
    await page.getByLabel('Category').fill('Letters');
    await button('Save').click();
    await shows(page, 'Settings saved');
    expect((await server.call('GET /templates?category=Letters')).data).toMatchObject([{ id }]);
    await button('Delete template').click();
    await button('Delete').click();
    await page.getByRole('searchbox').waitFor();
    expect((await server.call(`GET /template/${id}`)).status).toBe(404);
  });
});

test('platen studio renders again when the template or its data is saved', async ({ onTestFinished }) => {
  const local = join(folder.path, 'local');
  const [template, data] = [join(local, 'letter.docx'), join(local, 'letter.yaml')];
  mkdirSync(join(local, 'lang'), { recursive: true });
  writeFileSync(join(local, 'lang', 'de.json'), '{"Dear": "Liebe"}');
  writeFileSync(template, await letter('{t(Dear)} {d.name}'));
  writeFileSync(data, 'name: Ada');
  const studio = await start(['studio', template, data, '--no-open', '--lang', 'de']);
  onTestFinished(() => studio.stop());
  await open(studio.url);
  await shows(region('Preview'), 'Liebe Ada');

  // Word writes a new file, moves the old one away, and gives the new one its name.
  for (const greeting of ['Hello', 'Goodbye']) {
    writeFileSync(join(local, '~WRD0001.tmp'), await letter(`${greeting} {d.name}`));
    renameSync(template, join(local, '~WRL0002.tmp'));
    renameSync(join(local, '~WRD0001.tmp'), template);
    await shows(region('Preview'), `${greeting} Ada`);
  }
  writeFileSync(data, 'name: [');
  await shows(region('Problems'), 'line 1');
  writeFileSync(data, 'name: Grace');
  await shows(region('Preview'), 'Goodbye Grace');

  expect(
    (await studio.call('GET /local/data', undefined, { headers: { origin: 'https://example.test' } })).status,
  ).toBe(403);
  expect(await studio.stop('SIGINT')).toBe(0);
  await expect(start(['studio', join(local, 'absent.docx')])).rejects.toThrow('there is no such file');
});
