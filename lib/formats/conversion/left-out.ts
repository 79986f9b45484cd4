import type { Problem } from '../../problems/problem.js';

/** The warning for a link that is not followed. It shows no password and no query. */
export function leftOut(address: string): Problem {
  const shown = address.replace(/\/\/[^/]*@|\?.*/g, (secret) => (secret.startsWith('/') ? '//' : '')).slice(0, 120);
  return {
    code: 'link-not-loaded',
    message: `The document links to "${shown}", which a conversion does not open. Put the content into the document itself.`,
  };
}
