-- Stresses graphs and heaps: shortest paths over adjacency lists, with a binary heap of records.
local N = 15
local NODE_COUNT = 20000
local EDGES_PER_NODE = 6
local UNREACHED = math.huge

local floor, max = math.floor, math.max

local seed = 1959
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local function heapPush(heap, entry)
  local i = #heap + 1
  heap[i] = entry
  while i > 1 do
    local parent = floor(i / 2)
    if heap[parent].cost <= entry.cost then break end
    heap[i] = heap[parent]
    i = parent
  end
  heap[i] = entry
end

local function heapPop(heap)
  local top = heap[1]
  local last = table.remove(heap)
  local size = #heap
  if size == 0 then return top end
  local i = 1
  while 2 * i <= size do
    local child = 2 * i
    if child < size and heap[child + 1].cost < heap[child].cost then child = child + 1 end
    if last.cost <= heap[child].cost then break end
    heap[i] = heap[child]
    i = child
  end
  heap[i] = last
  return top
end

local function makeGraph()
  local graph = {}
  for node = 1, NODE_COUNT do
    local edges = {}
    for i = 1, EDGES_PER_NODE do
      local target = nextInt(NODE_COUNT) + 1
      edges[i] = {target = target, weight = 1 + nextInt(100)}
    end
    graph[node] = edges
  end
  return graph
end

local function shortestPaths(graph, source)
  local costs = {}
  for i = 1, #graph do costs[i] = UNREACHED end
  costs[source] = 0
  local heap = {}
  heapPush(heap, {node = source, cost = 0})
  while #heap > 0 do
    local entry = heapPop(heap)
    if entry.cost <= costs[entry.node] then
      for _, edge in ipairs(graph[entry.node]) do
        local cost = entry.cost + edge.weight
        if cost < costs[edge.target] then
          costs[edge.target] = cost
          heapPush(heap, {node = edge.target, cost = cost})
        end
      end
    end
  end
  return costs
end

local function main()
  local graph = makeGraph()
  local total = 0
  local longest = 0
  for _ = 1, N do
    for _, cost in ipairs(shortestPaths(graph, nextInt(NODE_COUNT) + 1)) do
      if cost ~= UNREACHED then
        total = total + cost
        longest = max(longest, cost)
      end
    end
  end
  print("total: " .. total)
  print("longest: " .. longest)
end

main()
