// The only code that touches the caller's data. It reaches no method and nothing of a built-in prototype.
import { Printable } from '../../formatters/values.js';

const NONE: readonly unknown[] = Object.freeze([]);

export function readKey(holder: unknown, key: string): unknown {
  if (typeof holder !== 'object' || holder === null) {
    return key === 'length' && typeof holder === 'string' ? holder.length : undefined;
  }
  const value = Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : readInherited(holder, key);
  return typeof value === 'function' ? undefined : value;
}

function readInherited(holder: object, key: string): unknown {
  if (holder instanceof Map) return holder.get(key);
  for (const prototype of classesOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
    if (descriptor) return descriptor.get?.call(holder);
  }
  return undefined;
}

/** The prototypes that the caller's own classes gave an object. */
function classesOf(holder: object): object[] {
  const prototypes: object[] = [];
  if (ArrayBuffer.isView(holder)) return prototypes;
  for (let each = Object.getPrototypeOf(holder); each && !isBuiltIn(each); each = Object.getPrototypeOf(each)) {
    prototypes.push(each);
  }
  return prototypes;
}

function isBuiltIn(prototype: object): boolean {
  if (prototype === Object.prototype || prototype === Array.prototype) return true;
  const maker = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return (
    typeof maker === 'function' && /\[native code\]\s*\}$/.test(Function.prototype.toString.call(maker).slice(-24))
  );
}

/** The keys that `readKey` can read. */
export function keysOf(holder: unknown): string[] {
  if (typeof holder !== 'object' || holder === null || Array.isArray(holder)) return [];
  if (holder instanceof Map) return [...holder.keys()].filter((key) => typeof key === 'string');
  const getters = classesOf(holder).flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([key, { get }]) => (get ? [key] : [])),
  );
  return [...new Set([...Object.keys(holder), ...getters])];
}

/** The keys worth suggesting. Getters are not run for that. */
export function filledKeysOf(holder: unknown): string[] {
  return keysOf(holder).filter((key) => {
    const own = Object.getOwnPropertyDescriptor(holder, key);
    return !own || own.get || (own.value !== undefined && typeof own.value !== 'function');
  });
}

export function isRecord(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value !== null &&
    !(value instanceof Date || value instanceof Printable || ArrayBuffer.isView(value))
  );
}

/** What a loop or a search goes through. An object gives its keys as `att` and its values as `val`. */
export function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (!isRecord(value)) return NONE;
  if (value instanceof Set) return [...value];
  return (value instanceof Map ? [...value] : Object.entries(value)).map(([att, val]) => ({ att, val }));
}
