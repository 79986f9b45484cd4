import JSZip from 'jszip';

/** A package from an object of file names and contents. */
export function zip(files, options = {}, compression = 'DEFLATE') {
  const archive = new JSZip();
  for (const [name, content] of Object.entries(files)) {
    archive.file(name, content, { createFolders: false, compression: name === 'mimetype' ? 'STORE' : compression });
  }
  return archive.generateAsync({ type: 'nodebuffer', ...options });
}

/** The files of a package, checked against their CRCs: markup as text, the rest as bytes. */
export async function unzip(content) {
  const files = {};
  for (const file of Object.values((await JSZip.loadAsync(content, { checkCRC32: true })).files)) {
    if (!file.dir)
      files[file.name] = await file.async(/\.(xml|rels|vml)$|^mimetype$/.test(file.name) ? 'string' : 'nodebuffer');
  }
  return files;
}
