// Stresses grids in a top-level script: Life on a torus, and a flood fill of each generation.
const N = 150;
const WIDTH = 160;
const HEIGHT = 120;
const DIRECTIONS = [[1, 0], [0, 1], [-1, 0], [0, -1]];

let seed = 1970;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function makeGrid(value) {
  return Array.from({ length: HEIGHT }, () => new Array(WIDTH).fill(value));
}

let cells = makeGrid(0);
for (let y = 0; y < HEIGHT; y++) {
  for (let x = 0; x < WIDTH; x++) cells[y][x] = nextInt(3) === 0 ? 1 : 0;
}

let population = 0;
let reached = 0;
let totalDistance = 0;
for (let generation = 0; generation < N; generation++) {
  const next = makeGrid(0);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      let neighbours = 0;
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) {
          if (dx === 0 && dy === 0) continue;
          neighbours += cells[(y + dy + HEIGHT) % HEIGHT][(x + dx + WIDTH) % WIDTH];
        }
      }
      if (neighbours === 3 || (neighbours === 2 && cells[y][x] === 1)) {
        next[y][x] = 1;
        population++;
      }
    }
  }
  cells = next;

  // Breadth first from the centre, with the living cells as walls.
  const distance = makeGrid(-1);
  distance[HEIGHT / 2][WIDTH / 2] = 0;
  const queue = [[WIDTH / 2, HEIGHT / 2]];
  for (let head = 0; head < queue.length; head++) {
    const x = queue[head][0];
    const y = queue[head][1];
    totalDistance += distance[y][x];
    for (let d = 0; d < DIRECTIONS.length; d++) {
      const nx = x + DIRECTIONS[d][0];
      const ny = y + DIRECTIONS[d][1];
      if (nx < 0 || ny < 0 || nx >= WIDTH || ny >= HEIGHT) continue;
      if (cells[ny][nx] === 1 || distance[ny][nx] >= 0) continue;
      distance[ny][nx] = distance[y][x] + 1;
      queue.push([nx, ny]);
    }
  }
  reached += queue.length;
}

console.log(`population: ${population}`);
console.log(`reached: ${reached}`);
console.log(`distance: ${totalDistance}`);
