// POSIX leaves the order of `for (key in array)` open. A script's output still shows it, so this gives gawk's,
// which follows from its three kinds of tables.

const SIZES = [13, 127, 1021, 8191, 16381, 32749, 65497, 131101, 262147, 524309, 1048583];
const MAX_UNUSED_SLOTS = 2048;

const isInteger = (key: string) => key.length < 12 && String(Number(key) | 0) === key;

function textHash(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (((key.charCodeAt(at) << 24) >> 24) + Math.imul(hash, 65599)) | 0;
  return hash >>> 0;
}

function integerHash(key: string): number {
  let hash = Number(key);
  for (const [left, right] of [
    [3, 5],
    [4, 17],
    [25, 6],
  ] as const) {
    hash ^= hash << left;
    hash += hash >>> right;
  }
  return hash >>> 0;
}

/** The order in a hash table whose chains grow at the front, in links of `linkSize` keys. */
function hashed(keys: string[], hash: (key: string) => number, linkSize: number, peak: number): string[] {
  let order: string[] = [];
  for (const size of SIZES) {
    const room = size === SIZES.at(-1) ? Infinity : 3 * size - 1;
    const chains: string[][] = Array.from({ length: size }, () => []);
    for (const key of order.concat(keys.slice(order.length, room))) chains[hash(key) % size]?.push(key);
    order = [];
    for (const chain of chains) {
      while (chain.length > 0) order.push(...chain.splice(-(chain.length % linkSize || linkSize)));
    }
    if (peak <= room) break;
  }
  return order;
}

function mixed(keys: string[], peak = keys.length): string[] {
  if (keys.length < 2) return keys;
  if (!isInteger(keys[0] ?? "")) return hashed(keys, textHash, 1, peak);
  const integers = keys.filter(isInteger);
  return mixed(keys.filter((key) => !isInteger(key))).concat(hashed(integers, integerHash, 2, integers.length));
}

/** Orders keys that are given as they were added. `peak` is the most that the array has held since it was empty. */
export function gawkOrder(keys: string[], peak: number): string[] {
  const isIndex = (key: string) => isInteger(key) && key[0] !== "-";
  if (!isIndex(keys[0] ?? "")) return mixed(keys, peak);
  const indexes: number[] = [];
  const blocks = new Set<number>();
  let slots = 0;
  // Indexes are kept in order, in blocks, until too much of the blocks would be unused.
  const others = keys.filter((key) => {
    if (!isIndex(key)) return true;
    const index = Number(key);
    let bits = Math.max(10, 31 - Math.clz32(index));
    do bits = (bits + 1) >> 1;
    while (bits > 10);
    if (slots + 2 ** (bits === 10 ? 5 : bits) - indexes.length > MAX_UNUSED_SLOTS) return true;
    const block = (index >> bits) << bits;
    if (!blocks.has(block)) slots += 2 ** bits;
    blocks.add(block);
    indexes.push(index);
    return false;
  });
  return mixed(others).concat(Array.from(Int32Array.from(indexes).sort(), String));
}
