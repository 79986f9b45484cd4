import type { z } from 'zod';
import type { Role } from '../../store/keys.js';

export interface Access {
  /** `public` on a route that asks for no key. */
  role: Role | 'public';
  /** Safe to log. It is `environment` for `PLATEN_API_KEY`, and absent when no key was needed. */
  keyId?: string;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The least role that may call the route. Default: `admin`. */
    access?: Access['role'];
    /** A route with a summary is in the OpenAPI document, which the next four fill out. */
    summary?: string;
    body?: z.ZodType;
    query?: z.ZodType;
    /** The `data` of a JSON answer. */
    answer?: z.ZodType;
    /** The media types of an answer that is a file. */
    produces?: string[];
  }

  interface FastifyRequest {
    access: Access;
    /** The text of a JSON body. */
    bodyText: string | undefined;
    /** The code of the error that was answered. */
    problemCode: string | undefined;
  }
}
