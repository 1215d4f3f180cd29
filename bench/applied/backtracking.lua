-- Stresses recursive search over arrays of flags and digits: queens on a board, and a sudoku.
local N = 12
local SUDOKU_ROUNDS = 30
local PUZZLE = "800000000003600000070090200050007000000045700000100030001000068008500010090000400"

local floor = math.floor

local function flags(count)
  local result = {}
  for i = 1, count do result[i] = false end
  return result
end

local function countQueens(size)
  local columns, rising, falling = flags(size), flags(2 * size), flags(2 * size)

  local function mark(row, column, taken)
    columns[column] = taken
    rising[row + column] = taken
    falling[row - column + size] = taken
  end

  local function place(row)
    if row > size then return 1 end
    local count = 0
    for column = 1, size do
      if not (columns[column] or rising[row + column] or falling[row - column + size]) then
        mark(row, column, true)
        count = count + place(row + 1)
        mark(row, column, false)
      end
    end
    return count
  end

  return place(1)
end

local function fits(board, row, column, digit)
  local top = row - (row - 1) % 3
  local left = column - (column - 1) % 3
  for i = 0, 8 do
    if board[row][i + 1] == digit or board[i + 1][column] == digit then return false end
    if board[top + floor(i / 3)][left + i % 3] == digit then return false end
  end
  return true
end

local function solve(board, position)
  if position == 81 then return true end
  local row = floor(position / 9) + 1
  local column = position % 9 + 1
  if board[row][column] ~= 0 then return solve(board, position + 1) end
  for digit = 1, 9 do
    if fits(board, row, column, digit) then
      board[row][column] = digit
      if solve(board, position + 1) then return true end
    end
  end
  board[row][column] = 0
  return false
end

local function readBoard(text)
  local board = {}
  for row = 1, 9 do
    board[row] = {}
    for column = 1, 9 do
      local at = (row - 1) * 9 + column
      board[row][column] = tonumber(text:sub(at, at))
    end
  end
  return board
end

local function main()
  print("queens: " .. countQueens(N))
  local corners = 0
  for _ = 1, SUDOKU_ROUNDS do
    local board = readBoard(PUZZLE)
    if solve(board, 0) then corners = corners + board[1][9] * 100 + board[9][1] * 10 + board[9][9] end
  end
  print("sudoku: " .. corners)
end

main()
