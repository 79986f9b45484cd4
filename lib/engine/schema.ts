import { Ajv, type ErrorObject } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { messageOf, PlatenError, type Problem } from '../problems/problem.js';

/** Gives one problem for each field that is wrong. */
export type Validate = (data: unknown) => Problem[];

export function compileSchema(schema: object): Validate {
  const { $schema = '', ...rest } = schema as { $schema?: string };
  const isDraft7 = /draft-0[4-7]/.test(String($schema));
  const ajv = new (isDraft7 ? Ajv : Ajv2020)({ allErrors: true, strict: false, logger: false });
  formats.default(ajv);
  try {
    const validate = ajv.compile({ ...rest, $async: false });
    return (data) => (validate(data) ? [] : problemsOf(validate.errors ?? []));
  } catch (cause) {
    throw new PlatenError(
      { code: 'invalid-schema', message: `The schema is no valid JSON Schema: ${messageOf(cause)}` },
      { cause },
    );
  }
}

function problemsOf(errors: readonly ErrorObject[]): Problem[] {
  const byField = new Map<string, string>();
  for (const { instancePath, params, message, keyword } of errors) {
    const keys = instancePath
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    const named = params.missingProperty ?? params.additionalProperty;
    const field = [...keys, ...(named === undefined ? [] : [named])].reduce(
      (path, key) => (/^\d+$/.test(key) ? `${path}[${key}]` : `${path}.${key}`),
      'd',
    );
    const choices =
      keyword === 'enum' ? `: ${params.allowedValues.map((value: unknown) => JSON.stringify(value)).join(', ')}` : '';
    const fault =
      named === undefined ? message + choices : params.missingProperty === undefined ? 'is not allowed' : 'is missing';
    if (!byField.has(field)) byField.set(field, fault);
  }
  return [...byField].map(([field, fault]) => ({ code: 'invalid-data', message: `${field} ${fault}.` }));
}
