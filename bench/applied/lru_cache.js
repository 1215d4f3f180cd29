// Stresses string-keyed tables with removal, an object made of closures, and records built by field.
const N = 1000000;
const CAPACITY = 4000;
const KINDS = ["user", "order", "invoice", "session"];

let seed = 1966;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function makeCache(capacity) {
  const entries = new Map();
  let evictions = 0;
  const ring = {};
  ring.newer = ring;
  ring.older = ring;

  function unlink(entry) {
    entry.newer.older = entry.older;
    entry.older.newer = entry.newer;
  }

  function makeNewest(entry) {
    entry.older = ring.older;
    entry.newer = ring;
    ring.older.newer = entry;
    ring.older = entry;
  }

  const cache = {};
  cache.get = (key) => {
    const entry = entries.get(key);
    if (entry === undefined) return undefined;
    unlink(entry);
    makeNewest(entry);
    return entry.value;
  };
  cache.put = (key, value) => {
    if (entries.size === capacity) {
      const oldest = ring.newer;
      unlink(oldest);
      entries.delete(oldest.key);
      evictions++;
    }
    const entry = {};
    entry.key = key;
    entry.value = value;
    makeNewest(entry);
    entries.set(key, entry);
  };
  cache.evictions = () => evictions;
  return cache;
}

const cache = makeCache(CAPACITY);
const hits = new Map();
let total = 0;
for (let request = 0; request < N; request++) {
  const kind = KINDS[nextInt(4)];
  const key = `${kind}:${nextInt(1 + nextInt(3000))}`;
  const value = cache.get(key);
  if (value === undefined) {
    cache.put(key, request % 1000);
  } else {
    total += value;
    hits.set(kind, (hits.get(kind) ?? 0) + 1);
  }
}

for (const kind of KINDS) console.log(`${kind} hits: ${hits.get(kind)}`);
console.log(`evictions: ${cache.evictions()}`);
console.log(`total: ${total}`);
