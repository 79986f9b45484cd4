// Fills the example invoice and writes it as out/invoice.pdf.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { PlatenError, render } from 'platen';

const template = new URL('invoice/invoice.docx', import.meta.url);
const data = JSON.parse(await readFile(new URL('invoice/invoice.json', import.meta.url), 'utf8'));

try {
  const { content } = await render(template, data, { convertTo: 'pdf' });
  await mkdir('out', { recursive: true });
  await writeFile('out/invoice.pdf', content);
  console.log('Wrote out/invoice.pdf');
} catch (error) {
  console.error(error instanceof PlatenError ? error.message : error);
  process.exitCode = 1;
}
