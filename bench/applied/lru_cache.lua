-- Stresses string-keyed tables with removal, an object made of closures, and records built by field.
local N = 1000000
local CAPACITY = 4000
local KINDS = {"user", "order", "invoice", "session"}

local seed = 1966
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local function makeCache(capacity)
  local entries = {}
  local size = 0
  local evictions = 0
  local ring = {}
  ring.newer = ring
  ring.older = ring

  local function unlink(entry)
    entry.newer.older = entry.older
    entry.older.newer = entry.newer
  end

  local function makeNewest(entry)
    entry.older = ring.older
    entry.newer = ring
    ring.older.newer = entry
    ring.older = entry
  end

  local cache = {}
  function cache.get(key)
    local entry = entries[key]
    if not entry then return nil end
    unlink(entry)
    makeNewest(entry)
    return entry.value
  end
  function cache.put(key, value)
    if size == capacity then
      local oldest = ring.newer
      unlink(oldest)
      entries[oldest.key] = nil
      evictions = evictions + 1
    else
      size = size + 1
    end
    local entry = {}
    entry.key = key
    entry.value = value
    makeNewest(entry)
    entries[key] = entry
  end
  function cache.evictions() return evictions end
  return cache
end

local cache = makeCache(CAPACITY)
local hits = {}
local total = 0
for request = 0, N - 1 do
  local kind = KINDS[nextInt(4) + 1]
  local key = kind .. ":" .. nextInt(1 + nextInt(3000))
  local value = cache.get(key)
  if not value then
    cache.put(key, request % 1000)
  else
    total = total + value
    hits[kind] = (hits[kind] or 0) + 1
  end
end

for _, kind in ipairs(KINDS) do print(kind .. " hits: " .. hits[kind]) end
print("evictions: " .. cache.evictions())
print("total: " .. total)
