import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { findChromium } from '../../lib/convert/programs.js';
import { unzip } from '../batch/command.js';
import { startSite } from './site.js';

const file = (name, content) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });

test('a job is started, watched, downloaded, verified and revoked in the browser', async () => {
  const [site, browser] = await Promise.all([
    startSite('one machine'),
    chromium.launch({ executablePath: findChromium() }),
  ]);
  onTestFinished(() => browser.close().then(site.stop));
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  const press = (name) => page.getByRole('button', { name, exact: true }).last().click();
  const see = (text) => page.getByText(text).first().waitFor();
  const saved = async (click) =>
    readFileSync(await (await Promise.all([page.waitForEvent('download'), click()]))[0].path());

  await page.goto(`${site.url}/#/jobs`);
  await page.getByLabel('API key').fill(site.key);
  await press('Continue');
  await see('No jobs yet');
  await press('New job');
  await page.getByLabel('Template file').setInputFiles(file('letter.txt', '{d.name}: {d.score:formatN(0)}'));
  await page.locator('[name=rows]').setInputFiles(file('rows.csv', 'Name,Score\n<i>Ann</i>,9\nBo,none\nCy,7'));
  await page.locator('[name=convertTo]').selectOption('');
  await page.getByLabel('Tag').fill('Spring term');
  await page.getByLabel('Give each document').check();
  await page.getByLabel('Public fields').fill('nam');
  await press('Start');
  await see('no such column');
  await page.getByLabel('Public fields').fill('name');
  await press('Start');

  await see('"none" in column score is not a number');
  expect(await unzip(await saved(() => press('Download ZIP')))).toMatchObject({
    '1.txt': '<i>Ann</i>: 9',
    '3.txt': 'Cy: 7',
  });
  const document = await saved(() => page.getByRole('link', { name: '1.txt' }).click());
  await page.getByRole('link', { name: 'Jobs' }).last().click();
  await see('1 failure');
  await page.getByRole('link', { name: 'Verification records' }).click();
  // A pattern minds case, and a random id may hold "CY".
  await page.getByRole('row', { name: /Cy/ }).getByRole('button').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await page.getByRole('row', { name: 'revoked Cy' }).waitFor();

  const address = await page.getByRole('row', { name: '<i>Ann</i>' }).getByRole('link').getAttribute('href');
  await page.goto(`${site.url}/${address}`);
  for (const [content, verdict] of [
    [document, 'exactly the one'],
    ['forged', 'The file differs'],
  ]) {
    await page.getByLabel('The file to check').setInputFiles(file('1.txt', content));
    await press('Check');
    await see(verdict);
  }
  expect(faults).toEqual([]);
});
