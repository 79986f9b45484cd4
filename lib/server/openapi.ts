import type { FastifyContextConfig, FastifyInstance } from 'fastify';
import { z } from 'zod';

type Json = Record<string, unknown>;

const problem = z.object({
  code: z.string(),
  message: z.string(),
  part: z.string().optional(),
  tag: z.string().optional(),
  excerpt: z.string().optional(),
});
const failure = z.object({ success: z.literal(false), error: z.string(), problems: z.array(problem) });

/** Serves `/openapi.json`, made from the schemas that the routes added after this call check requests with. */
export function registerOpenApi(app: FastifyInstance, version: string): void {
  const routes: { method: string; url: string; config: FastifyContextConfig }[] = [];
  app.addHook('onRoute', ({ method, url, config }) => {
    if (!config?.summary) return;
    for (const name of [method].flat()) if (name !== 'HEAD') routes.push({ method: name.toLowerCase(), url, config });
  });

  function describe(): Json {
    const paths: Record<string, Json> = {};
    for (const { method, url, config } of routes) {
      const path = url.replace(/:(\w+)/g, '{$1}');
      paths[path] = { ...paths[path], [method]: operation(method, url, config) };
    }
    const securitySchemes = {
      bearer: { type: 'http', scheme: 'bearer' },
      apiKey: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
    };
    return {
      openapi: '3.1.0',
      info: { title: 'Platen', version, license: { name: 'MIT', identifier: 'MIT' } },
      paths,
      components: { securitySchemes, schemas: { Failure: jsonSchema(failure) } },
    };
  }

  let document: Json | undefined;
  app.get('/openapi.json', { config: { access: 'public' } }, async () => {
    document ??= describe();
    return document;
  });
}

function operation(method: string, url: string, config: FastifyContextConfig): Json {
  const { access = 'admin', summary, body, query, answer, produces = [] } = config;
  const words = url.match(/\w+/g) ?? [];
  const { properties = {}, required = [] } = query ? jsonSchema(query) : {};
  const inPath = [...url.matchAll(/:(\w+)/g)].map(([, name]) => name);
  const success = z.looseObject({ success: z.literal(true), ...(answer && { data: answer }) });
  const content = {
    ...((answer || produces.length === 0) && asJson(jsonSchema(success))),
    ...Object.fromEntries(produces.map((type) => [type, {}])),
  };
  return {
    operationId: method + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''),
    summary,
    description: access === 'public' ? 'Needs no key.' : `Needs the role ${access}, or a higher one.`,
    tags: [words[0]?.replace(/^templates$/, 'template')],
    security: access === 'public' ? [] : [{ bearer: [] }, { apiKey: [] }],
    parameters: [
      ...inPath.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
      ...Object.entries(properties).map(([name, schema]) => ({
        name,
        in: 'query',
        required: required.includes(name),
        schema,
      })),
    ],
    requestBody: body && { content: asJson(jsonSchema(body)) },
    responses: {
      '2XX': { description: 'Success', content },
      default: { description: 'Failure', content: asJson({ $ref: '#/components/schemas/Failure' }) },
    },
  };
}

function asJson(schema: object): Json {
  return { 'application/json': { schema } };
}

function jsonSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return rest;
}
