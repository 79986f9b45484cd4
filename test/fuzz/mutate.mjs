// Seeded changes to a text: enough is kept that a parser gets deep into it before it meets the damage.

export function seededRandom(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  return { below, pick: (list) => list[below(list.length)] };
}

/** `words` are pieces of the grammar, to put in at random. */
export function mutate(seed, words, { below, pick }) {
  let text = seed;
  for (let round = 1 + below(6); round > 0; round--) {
    const at = below(text.length + 1);
    const end = Math.min(text.length, at + below(below(4) === 0 ? 60 : 6));
    const from = below(text.length);
    const changes = [
      () => '',
      () => pick(words),
      () => pick(words) + text.slice(at, end),
      () => pick(words) + pick(words) + text.slice(at, end),
      () => text.slice(from, from + below(80)),
      () => text.slice(at, end).repeat(2 + below(below(20) === 0 ? 2000 : 3)),
      () => String.fromCharCode(below(below(4) === 0 ? 0xffff : 128)),
    ];
    text = text.slice(0, at) + pick(changes)() + text.slice(end);
  }
  return text;
}
