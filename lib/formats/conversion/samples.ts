// The smallest document of each kind, for a trial of the converters.
const ODF = 'urn:oasis:names:tc:opendocument:xmlns';

export const SAMPLES = {
  txt: 'Platen',
  csv: 'Platen,1',
  html: '<p>Platen',
  fodp: `<?xml version="1.0" encoding="UTF-8"?><office:document xmlns:office="${ODF}:office:1.0" xmlns:draw="${ODF}:drawing:1.0" office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.presentation"><office:body><office:presentation><draw:page/></office:presentation></office:body></office:document>`,
};
