export interface FetchOptions {
  /** Private hosts that may be reached, as `host` or `host:port`. */
  allowHosts?: readonly string[] | undefined;
  signal?: AbortSignal | undefined;
  /** `GET` by default. Only `GET` and `HEAD` follow redirects. */
  method?: string;
  /** They are not sent on to another origin after a redirect, except `accept` and `user-agent`. */
  headers?: Readonly<Record<string, string>>;
  body?: string | Uint8Array;
}

export interface FetchResponse {
  status: number;
  /** Whether the status is 200 to 299. */
  ok: boolean;
  /** By name in lower case. The body is already decompressed, so its encoding and length are left out. */
  headers: Record<string, string>;
  body: Buffer;
  /** The address that answered, after redirects. */
  url: string;
}

/** Gives the IP addresses of a host name. */
export type Resolver = (hostname: string) => Promise<string[]>;

/** An address without its password and query, which often hold secrets and must stay out of messages. */
export function displayUrl(address: string): string {
  if (!URL.canParse(address)) return address.slice(0, 80);
  const url = new URL(address);
  return `${url.protocol}${url.host ? '//' : ''}${url.host}${url.pathname}`.slice(0, 200);
}
