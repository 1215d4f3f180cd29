-- Stresses grids in a top-level script: Life on a torus, and a flood fill of each generation.
local N = 150
local WIDTH = 160
local HEIGHT = 120
local DIRECTIONS = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

local seed = 1970
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local function makeGrid(value)
  local rows = {}
  for y = 1, HEIGHT do
    local row = {}
    for x = 1, WIDTH do row[x] = value end
    rows[y] = row
  end
  return rows
end

local cells = makeGrid(0)
for y = 1, HEIGHT do
  for x = 1, WIDTH do cells[y][x] = nextInt(3) == 0 and 1 or 0 end
end

local population = 0
local reached = 0
local totalDistance = 0
for _ = 1, N do
  local next = makeGrid(0)
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      local neighbours = 0
      for dy = -1, 1 do
        for dx = -1, 1 do
          if dx ~= 0 or dy ~= 0 then
            neighbours = neighbours + cells[(y + dy - 1) % HEIGHT + 1][(x + dx - 1) % WIDTH + 1]
          end
        end
      end
      if neighbours == 3 or (neighbours == 2 and cells[y][x] == 1) then
        next[y][x] = 1
        population = population + 1
      end
    end
  end
  cells = next

  -- Breadth first from the centre, with the living cells as walls.
  local distance = makeGrid(-1)
  distance[HEIGHT / 2 + 1][WIDTH / 2 + 1] = 0
  local queue = {{WIDTH / 2 + 1, HEIGHT / 2 + 1}}
  local head = 1
  while head <= #queue do
    local x, y = queue[head][1], queue[head][2]
    head = head + 1
    totalDistance = totalDistance + distance[y][x]
    for d = 1, #DIRECTIONS do
      local nx, ny = x + DIRECTIONS[d][1], y + DIRECTIONS[d][2]
      if nx >= 1 and ny >= 1 and nx <= WIDTH and ny <= HEIGHT
          and cells[ny][nx] == 0 and distance[ny][nx] < 0 then
        distance[ny][nx] = distance[y][x] + 1
        queue[#queue + 1] = {nx, ny}
      end
    end
  end
  reached = reached + #queue
end

print("population: " .. population)
print("reached: " .. reached)
print("distance: " .. totalDistance)
