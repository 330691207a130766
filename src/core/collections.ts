/** Appends to the list that a map holds for `key`, starting one if need be. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, Array.of(value));
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** The first item with the lowest score. `items` must not be empty. */
export function minBy<T>(items: readonly T[], score: (item: T) => number): T {
  let best = items[0];
  let lowest = Infinity;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    const value = score(item);
    if (value >= lowest) continue;
    best = item;
    lowest = value;
  }
  return best;
}

export function sumBy<T>(items: readonly T[], value: (item: T) => number): number {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += value(items[i]);
  return sum;
}

/** The last item. `items` must not be empty. */
export function last<T>(items: readonly T[]): T {
  return items[items.length - 1];
}

/** The unbroken runs of items that pass. */
export function runsWhere<T>(items: readonly T[], passes: (item: T) => boolean): T[][] {
  const runs: T[][] = [[]];
  for (const item of items) {
    if (passes(item)) last(runs).push(item);
    else if (last(runs).length > 0) runs.push([]);
  }
  return runs.filter(({ length }) => length > 0);
}

/** Keeps both ends, and of the rest only those that a straight way from one kept item to the next cannot stand for. */
export function simplifyBy<T>(items: readonly T[], isNearChord: (item: T, from: T, to: T) => boolean): T[] {
  const kept = [items[0]];
  for (let from = 0; from + 1 < items.length; ) {
    const canSkipTo = (to: number): boolean => {
      for (let k = to - 1; k > from; k--) if (!isNearChord(items[k], items[from], items[to])) return false;
      return true;
    };
    // The reach is doubled until it fails, and then halved, so that a long straight run takes no quadratic time.
    let [good, bad] = [from + 1, items.length];
    while (good + 1 < bad) {
      const tried = bad < items.length ? (good + bad) >> 1 : Math.min(2 * good - from, bad - 1);
      if (canSkipTo(tried)) good = tried;
      else bad = tried;
    }
    kept.push(items[good]);
    from = good;
  }
  return kept;
}

/** A call with many more would overflow the stack. */
const MAX_ARGUMENTS = 20_000;

/** As `flat`, which is many times slower. */
export function concatenated<T>(lists: readonly (readonly T[])[]): T[] {
  if (lists.length === 1) return lists[0].slice();
  let all = emptyList<T>();
  for (let first = 0; first < lists.length; first += MAX_ARGUMENTS) {
    all = all.concat(...lists.slice(first, first + MAX_ARGUMENTS));
  }
  return all;
}

/** Empty, but of the kind that V8 uses for objects. */
const EMPTY_OBJECT_LIST: readonly unknown[] = [undefined].slice(1);

/**
 * As `[]`, for lists that are made by the thousand. V8 may decide to put all of a literal's lists among its old
 * objects, and there each keeps its items alive long after it is itself garbage.
 */
export function emptyList<T>(): T[] {
  return EMPTY_OBJECT_LIST.slice() as T[];
}

/**
 * As `map`, for lists of objects that inner loops will read. What `map` returns changes its kind when V8 optimises
 * the caller, and every function that reads it must then be optimised again.
 */
export function mapped<T extends object, U>(items: readonly T[], make: (item: T, index: number) => U): U[] {
  const made: unknown[] = items.slice();
  for (let i = 0; i < items.length; i++) made[i] = make(items[i], i);
  return made as U[];
}

/** A table to look a file's words up in. A plain object would also answer to "constructor". */
export const dictionary = <T>(entries: Record<string, T>): Readonly<Record<string, T | undefined>> =>
  Object.assign(Object.create(null), entries);
