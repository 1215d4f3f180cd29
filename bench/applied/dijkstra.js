// Stresses graphs and heaps: shortest paths over adjacency lists, with a binary heap of records.
const N = 15;
const NODE_COUNT = 20000;
const EDGES_PER_NODE = 6;

let seed = 1959;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function heapPush(heap, entry) {
  let i = heap.push(entry) - 1;
  while (i > 0) {
    const parent = (i - 1) >> 1;
    if (heap[parent].cost <= entry.cost) break;
    heap[i] = heap[parent];
    i = parent;
  }
  heap[i] = entry;
}

function heapPop(heap) {
  const top = heap[0];
  const last = heap.pop();
  const size = heap.length;
  if (size === 0) return top;
  let i = 0;
  while (2 * i + 1 < size) {
    let child = 2 * i + 1;
    if (child + 1 < size && heap[child + 1].cost < heap[child].cost) child++;
    if (last.cost <= heap[child].cost) break;
    heap[i] = heap[child];
    i = child;
  }
  heap[i] = last;
  return top;
}

function makeGraph() {
  const graph = [];
  for (let node = 0; node < NODE_COUNT; node++) {
    const edges = [];
    for (let i = 0; i < EDGES_PER_NODE; i++) {
      const target = nextInt(NODE_COUNT);
      edges.push({ target, weight: 1 + nextInt(100) });
    }
    graph.push(edges);
  }
  return graph;
}

function shortestPaths(graph, source) {
  const costs = new Array(graph.length).fill(Infinity);
  costs[source] = 0;
  const heap = [];
  heapPush(heap, { node: source, cost: 0 });
  while (heap.length > 0) {
    const entry = heapPop(heap);
    if (entry.cost > costs[entry.node]) continue;
    for (const edge of graph[entry.node]) {
      const cost = entry.cost + edge.weight;
      if (cost < costs[edge.target]) {
        costs[edge.target] = cost;
        heapPush(heap, { node: edge.target, cost });
      }
    }
  }
  return costs;
}

function main() {
  const graph = makeGraph();
  let total = 0;
  let longest = 0;
  for (let round = 0; round < N; round++) {
    for (const cost of shortestPaths(graph, nextInt(NODE_COUNT))) {
      if (cost === Infinity) continue;
      total += cost;
      longest = Math.max(longest, cost);
    }
  }
  console.log(`total: ${total}`);
  console.log(`longest: ${longest}`);
}

main();
