// Long lists that a process passes through without holding them, such as the scene's grains on one of many ranks.
const onDemand = new WeakSet<object>();

/** A list that can only be read, and makes each item when it is asked for. An item need not be the same object twice. */
export function listOnDemand<Item>(length: number, make: (index: number) => Item): Item[] {
  let last: { index: number; item: Item } | undefined;
  function at(index: number): Item | undefined {
    if (!(index >= 0 && index < length)) return undefined;
    if (last?.index !== index) last = { index, item: make(index) };
    return last.item;
  }
  const indexOf = (key: string | symbol): number => (typeof key === "string" ? Number(key) : Number.NaN);
  const own: Record<string | symbol, unknown> = {
    length,
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index++) yield make(index);
    },
  };
  const list = new Proxy<Item[]>([], {
    get(target, key) {
      const index = indexOf(key);
      if (!Number.isNaN(index)) return at(index);
      return Object.hasOwn(own, key) ? own[key] : Reflect.get(target, key);
    },
    has: (target, key) => indexOf(key) < length || key in target,
    set: () => false,
  });
  onDemand.add(list);
  return list;
}

export const isOnDemand = (list: unknown): list is unknown[] => Array.isArray(list) && onDemand.has(list);

/** One after another. The result is made on demand if any of them is. */
export function joinLists<Item>(lists: Item[][]): Item[] {
  // Unlike `flat`, this makes a long list in one piece.
  if (!lists.some(isOnDemand)) return ([] as Item[]).concat(...lists);
  const filled = lists.filter(({ length }) => length > 0);
  if (filled.length === 1) return filled[0];
  const lengths = filled.map(({ length }) => length);
  return listOnDemand(
    lengths.reduce((sum, length) => sum + length),
    (index) => {
      let [list, rest] = [0, index];
      while (rest >= lengths[list]) rest -= lengths[list++];
      return filled[list][rest];
    },
  );
}
