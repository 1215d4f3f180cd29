// Stresses 32-bit arithmetic in a top-level script: xorshift, CRC-32, FNV-1a and Adler-32.
const N = 400;
const BLOCK_SIZE = 65536;

const crcTable = new Int32Array(256);
for (let n = 0; n < 256; n++) {
  let c = n;
  for (let k = 0; k < 8; k++) c = c & 1 ? 0xEDB88320 ^ (c >>> 1) : c >>> 1;
  crcTable[n] = c;
}

let state = 2463534242 | 0;
let crc = -1;
let fnv = 2166136261 | 0;
let low = 1;
let high = 0;
const block = new Uint8Array(BLOCK_SIZE);
for (let round = 0; round < N; round++) {
  for (let i = 0; i < BLOCK_SIZE; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    block[i] = state & 255;
  }
  for (let i = 0; i < BLOCK_SIZE; i++) crc = crcTable[(crc ^ block[i]) & 255] ^ (crc >>> 8);
  for (let i = 0; i < BLOCK_SIZE; i++) fnv = Math.imul(fnv ^ block[i], 16777619);
  for (let i = 0; i < BLOCK_SIZE; i++) {
    low = (low + block[i]) % 65521;
    high = (high + low) % 65521;
  }
}

console.log(`crc32: ${~crc >>> 0}`);
console.log(`fnv1a: ${fnv >>> 0}`);
console.log(`adler32: ${high * 65536 + low}`);
