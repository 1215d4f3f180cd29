-- Stresses 32-bit arithmetic in a top-level script: xorshift, CRC-32, FNV-1a and Adler-32.
local N = 400
local BLOCK_SIZE = 65536

local band, bnot, bxor = bit.band, bit.bnot, bit.bxor
local lshift, rshift, tobit = bit.lshift, bit.rshift, bit.tobit

local crcTable = {}
for n = 0, 255 do
  local c = n
  for _ = 1, 8 do c = band(c, 1) ~= 0 and bxor(0xEDB88320, rshift(c, 1)) or rshift(c, 1) end
  crcTable[n] = c
end

local state = tobit(2463534242)
local crc = -1
local fnv = tobit(2166136261)
local low = 1
local high = 0
local block = {}
for _ = 1, N do
  for i = 1, BLOCK_SIZE do
    state = bxor(state, lshift(state, 13))
    state = bxor(state, rshift(state, 17))
    state = bxor(state, lshift(state, 5))
    block[i] = band(state, 255)
  end
  for i = 1, BLOCK_SIZE do crc = bxor(crcTable[band(bxor(crc, block[i]), 255)], rshift(crc, 8)) end
  for i = 1, BLOCK_SIZE do
    fnv = bxor(fnv, block[i])
    -- Times 16777619, in two parts that a double holds exactly.
    fnv = tobit(lshift(fnv, 24) + fnv * 403)
  end
  for i = 1, BLOCK_SIZE do
    low = (low + block[i]) % 65521
    high = (high + low) % 65521
  end
end

print("crc32: " .. bnot(crc) % 2 ^ 32)
print("fnv1a: " .. fnv % 2 ^ 32)
print("adler32: " .. high * 65536 + low)
