/** Helpers for arrays and maps, including quicker versions of some built-in methods. */

/** Appends to the list that a map holds for `key`, and creates that list if there is none. */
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

/** Returns the first item with the lowest score. `items` must not be empty. */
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

/** Returns the last item. `items` must not be empty. */
export function last<T>(items: readonly T[]): T {
  return items[items.length - 1];
}

/** Returns the runs of consecutive items for which `passes` is true. */
export function runsWhere<T>(items: readonly T[], passes: (item: T) => boolean): T[][] {
  const runs: T[][] = [[]];
  for (const item of items) {
    if (passes(item)) last(runs).push(item);
    else if (last(runs).length > 0) runs.push([]);
  }
  return runs.filter(({ length }) => length > 0);
}

/**
 * Simplifies a polyline of items. Both ends are kept. Any other item is dropped only if `isNearChord` holds for it and
 * the kept items before and after it.
 */
export function simplifyBy<T>(items: readonly T[], isNearChord: (item: T, from: T, to: T) => boolean): T[] {
  const kept = [items[0]];
  for (let from = 0; from + 1 < items.length; ) {
    const canSkipTo = (to: number): boolean => {
      for (let k = to - 1; k > from; k--) if (!isNearChord(items[k], items[from], items[to])) return false;
      return true;
    };
    // The step is doubled until it fails, and then bisected, so that a long straight run does not take quadratic time.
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

/** A call with many more arguments than this would overflow the stack. */
const MAX_ARGUMENTS = 20_000;

/** Does the same as `flat`, which is many times slower. */
export function concatenated<T>(lists: readonly (readonly T[])[]): T[] {
  if (lists.length === 1) return lists[0].slice();
  let all = emptyList<T>();
  for (let first = 0; first < lists.length; first += MAX_ARGUMENTS) {
    all = all.concat(...lists.slice(first, first + MAX_ARGUMENTS));
  }
  return all;
}

/** This array is empty, but has the element kind that V8 uses for arrays of objects. */
const EMPTY_OBJECT_LIST: readonly unknown[] = [undefined].slice(1);

/**
 * Use this in place of `[]` for lists that are made by the thousand. V8 may decide to allocate all of a literal's
 * arrays in the old generation, where each keeps its items alive long after it has itself become garbage.
 */
export function emptyList<T>(): T[] {
  return EMPTY_OBJECT_LIST.slice() as T[];
}

/**
 * Use this in place of `map` for lists of objects that inner loops will read. The array that `map` returns changes its
 * element kind when V8 optimises the caller, and every function that reads it must then be optimised again.
 */
export function mapped<T extends object, U>(items: readonly T[], make: (item: T, index: number) => U): U[] {
  const made: unknown[] = items.slice();
  for (let i = 0; i < items.length; i++) made[i] = make(items[i], i);
  return made as U[];
}

/**
 * Makes a table in which to look up words from a file. It has no prototype, because a plain object would also have an
 * entry for "constructor".
 */
export const dictionary = <T>(entries: Record<string, T>): Readonly<Record<string, T | undefined>> =>
  Object.assign(Object.create(null), entries);
