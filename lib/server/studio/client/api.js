const KEY = 'platen.key';

/** The key lasts as long as the tab. */
export function setKey(key) {
  if (key) sessionStorage.setItem(KEY, key);
  else sessionStorage.removeItem(KEY);
}

/** Gives the response, or throws an error with the server's `status` and `problems`. */
export async function request(path, { method, body, signal, headers: given } = {}) {
  const key = sessionStorage.getItem(KEY);
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = {
    ...(key && { authorization: `Bearer ${key}` }),
    ...(isJson && { 'content-type': 'application/json' }),
    ...given,
  };
  const options = { method: method ?? (body ? 'POST' : 'GET'), headers, signal };
  const response = await fetch(path, { ...options, body: isJson ? JSON.stringify(body) : body }).catch((error) => {
    throw signal?.aborted ? error : new Error('The server does not answer.');
  });
  if (response.ok) return response;
  const { error = `The server answered ${response.status}.`, problems } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(error), { status: response.status, problems });
}

export async function api(path, options) {
  return (await request(path, options)).json();
}

export async function fetchFile(path, options) {
  const response = await request(path, options);
  const disposition = response.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  const name = encoded ? decodeURIComponent(encoded) : /filename="([^"]*)"/.exec(disposition)?.[1];
  const blob = await response.blob();
  return new File([blob], name ?? 'download', { type: blob.type });
}

export async function download(path, options) {
  save(await fetchFile(path, options));
}

export function save(file) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
