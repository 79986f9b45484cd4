/** Remembers what `create` gave for each key. Keys can come from data, so it forgets all once it holds `capacity`. */
export function memo<Key, Value>(create: (key: Key) => Value, capacity = 500): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= capacity) known.clear();
      value = create(key);
      known.set(key, value);
    }
    return value;
  };
}
