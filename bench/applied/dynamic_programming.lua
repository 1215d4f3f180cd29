-- Stresses two-dimensional tables in a top-level script: edit distance and the knapsack problem.
local N = 100
local STRAND_LENGTH = 500
local ITEM_COUNT = 100
local CAPACITY = 2500
local BASES = {"A", "C", "G", "T"}

local min, max = math.min, math.max

local seed = 1953
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local totalDistance = 0
local totalWorth = 0
for _ = 1, N do
  local first, second = "", ""
  for _ = 1, STRAND_LENGTH do
    first = first .. BASES[nextInt(4) + 1]
    second = second .. BASES[nextInt(4) + 1]
  end
  local distance = {}
  for i = 0, #first do distance[i] = {[0] = i} end
  for j = 0, #second do distance[0][j] = j end
  for i = 1, #first do
    for j = 1, #second do
      local change = first:byte(i) == second:byte(j) and 0 or 1
      distance[i][j] = min(distance[i - 1][j] + 1, distance[i][j - 1] + 1,
                           distance[i - 1][j - 1] + change)
    end
  end
  totalDistance = totalDistance + distance[#first][#second]

  local best = {[0] = {}}
  for room = 0, CAPACITY do best[0][room] = 0 end
  for item = 1, ITEM_COUNT do
    local weight = 1 + nextInt(120)
    local worth = 1 + nextInt(500)
    best[item] = {}
    for room = 0, CAPACITY do
      local without = best[item - 1][room]
      if weight <= room then
        best[item][room] = max(without, best[item - 1][room - weight] + worth)
      else
        best[item][room] = without
      end
    end
  end
  totalWorth = totalWorth + best[ITEM_COUNT][CAPACITY]
end

print("edit distance: " .. totalDistance)
print("knapsack: " .. totalWorth)
