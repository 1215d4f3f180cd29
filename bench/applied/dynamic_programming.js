// Stresses two-dimensional tables in a top-level script: edit distance and the knapsack problem.
const N = 100;
const STRAND_LENGTH = 500;
const ITEM_COUNT = 100;
const CAPACITY = 2500;
const BASES = "ACGT";

let seed = 1953;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

let totalDistance = 0;
let totalWorth = 0;
for (let round = 0; round < N; round++) {
  let first = "";
  let second = "";
  for (let i = 0; i < STRAND_LENGTH; i++) {
    first += BASES[nextInt(4)];
    second += BASES[nextInt(4)];
  }
  const distance = [];
  for (let i = 0; i <= first.length; i++) {
    distance.push(new Array(second.length + 1).fill(0));
    distance[i][0] = i;
  }
  for (let j = 0; j <= second.length; j++) distance[0][j] = j;
  for (let i = 1; i <= first.length; i++) {
    for (let j = 1; j <= second.length; j++) {
      const change = first[i - 1] === second[j - 1] ? 0 : 1;
      distance[i][j] = Math.min(distance[i - 1][j] + 1, distance[i][j - 1] + 1,
                                distance[i - 1][j - 1] + change);
    }
  }
  totalDistance += distance[first.length][second.length];

  const best = [new Array(CAPACITY + 1).fill(0)];
  for (let item = 1; item <= ITEM_COUNT; item++) {
    const weight = 1 + nextInt(120);
    const worth = 1 + nextInt(500);
    best.push([]);
    for (let room = 0; room <= CAPACITY; room++) {
      const without = best[item - 1][room];
      if (weight <= room) {
        best[item].push(Math.max(without, best[item - 1][room - weight] + worth));
      } else {
        best[item].push(without);
      }
    }
  }
  totalWorth += best[ITEM_COUNT][CAPACITY];
}

console.log(`edit distance: ${totalDistance}`);
console.log(`knapsack: ${totalWorth}`);
