import { fill, h } from './dom.js';

const MAX_PAGE_WIDTH = 860;
const TEXT_SHOWN = 200_000;

/** Shows a rendered file. The old pages stay until the first new one is drawn, so typing causes no flicker. */
export function createPreview(signal) {
  const element = h('div', { class: 'sheets', tabindex: 0, role: 'region', 'aria-label': 'Preview' });
  let worker;
  let release = () => {};
  signal.addEventListener('abort', async () => {
    await release();
    worker?.destroy();
  });

  async function showPdf(file) {
    const pdfjs = await import('./pdf.js');
    pdfjs.GlobalWorkerOptions.workerSrc = 'studio/pdf.worker.js';
    worker ??= new pdfjs.PDFWorker();
    const data = await file.arrayBuffer();
    const pdf = await pdfjs.getDocument({ data, worker, isEvalSupported: false, useWasm: false }).promise;
    const width = Math.max(200, Math.min(MAX_PAGE_WIDTH, element.clientWidth - 64));
    const sheets = Array.from({ length: pdf.numPages }, () => h('div', { class: 'sheet' }));
    const draw = async (sheet) => drawPage(pdfjs, await pdf.getPage(sheets.indexOf(sheet) + 1), sheet, width);
    await draw(sheets[0]);

    // The other pages are drawn as they come near. One whose document has been replaced fails harmlessly.
    const onNear = (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        observer.unobserve(target);
        draw(target).catch(() => {});
      }
    };
    const observer = new IntersectionObserver(onNear, { root: element, rootMargin: '600px' });
    for (const sheet of sheets.slice(1)) {
      sheet.style.cssText = sheets[0].style.cssText;
      observer.observe(sheet);
    }
    replace(sheets, () => {
      observer.disconnect();
      return pdf.destroy();
    });
    return pdf.numPages;
  }

  function replace(content, releaseContent = () => {}) {
    const { scrollTop } = element;
    release();
    release = releaseContent;
    fill(element, content).scrollTop = scrollTop;
  }

  return {
    element,
    /** Gives the number of pages, for a PDF. */
    async show(file) {
      if (file.type === 'application/pdf') return showPdf(file);
      replace(h('pre', { class: 'sheet text' }, await file.slice(0, TEXT_SHOWN).text()));
    },
    /** Dims what is shown, or says why nothing is. */
    markStale(stale) {
      element.classList.toggle('stale', stale);
      if (stale && !element.querySelector('.sheet')) {
        const advice = h('p', {}, 'The preview appears when the problems are fixed.');
        replace(h('div', { class: 'empty' }, h('h2', {}, 'Nothing to show yet'), advice));
      }
    },
  };
}

async function drawPage(pdfjs, page, sheet, width) {
  const viewport = page.getViewport({ scale: Math.min(2, width / page.getViewport({ scale: 1 }).width) });
  const sharp = viewport.clone({ scale: viewport.scale * devicePixelRatio });
  const canvas = h('canvas', { width: Math.floor(sharp.width), height: Math.floor(sharp.height) });
  const text = h('div', { class: 'text-layer' });
  sheet.style.cssText = `width: ${viewport.width}px; height: ${viewport.height}px; --total-scale-factor: ${viewport.scale}`;
  await page.render({ canvas, viewport: sharp }).promise;
  await new pdfjs.TextLayer({ textContentSource: page.streamTextContent(), container: text, viewport }).render();
  fill(sheet, canvas, text);
}
