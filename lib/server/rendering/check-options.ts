import { readRequest } from '../../convert/request.js';
import type { Engine, RenderOptions } from '../../engine/api.js';
import { needsConversion } from '../../engine/renderer.js';
import { compileSchema } from '../../engine/schema.js';
import { drawnAs } from '../../layout/target.js';

/** Throws what every render with these options would, without starting a converter. `format` may be `layout`. */
export async function checkOptions(engine: Engine, format: string, options: RenderOptions): Promise<void> {
  const { convertTo, schema, timezone, currencyRates } = options;
  if (schema) compileSchema(schema);
  await engine.render(Buffer.from(' '), {}, { extension: 'txt', timezone, currencyRates });
  if (format !== 'layout') {
    if (needsConversion(format, options)) readRequest(format, options, () => true);
  } else if (convertTo) {
    drawnAs((typeof convertTo === 'string' ? convertTo : convertTo.formatName).replace(/^\./, '').toLowerCase());
  }
}
