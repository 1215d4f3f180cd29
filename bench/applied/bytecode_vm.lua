-- Stresses a bytecode machine: an assembler with labels, and a dispatch loop over a stack.
local N = 40000

local PUSH = 0
local LOAD = 1
local STORE = 2
local ADD = 3
local MULTIPLY = 4
local HALVE = 5
local REMAINDER = 6
local LESS = 7
local JUMP = 8
local JUMP_IF_ZERO = 9
local HALT = 10

-- Counts Collatz steps. The slots hold the start, the current number, the steps and the limit.
local PROGRAM = {
  "outer:", LOAD, 0, LOAD, 3, LESS, JUMP_IF_ZERO, "done",
  LOAD, 0, PUSH, 1, ADD, STORE, 0, LOAD, 0, STORE, 1,
  "inner:", PUSH, 1, LOAD, 1, LESS, JUMP_IF_ZERO, "outer",
  LOAD, 2, PUSH, 1, ADD, STORE, 2,
  LOAD, 1, PUSH, 2, REMAINDER, JUMP_IF_ZERO, "even",
  LOAD, 1, PUSH, 3, MULTIPLY, PUSH, 1, ADD, STORE, 1, JUMP, "inner",
  "even:", LOAD, 1, HALVE, STORE, 1, JUMP, "inner",
  "done:", LOAD, 2, HALT,
}

local function assemble(source)
  local labels, words = {}, {}
  for _, word in ipairs(source) do
    if type(word) == "string" and word:sub(-1) == ":" then
      labels[word:sub(1, -2)] = #words + 1
    else
      words[#words + 1] = word
    end
  end
  for i, word in ipairs(words) do words[i] = labels[word] or word end
  return words
end

local function run(code, slots)
  local stack, top = {}, 0
  local pc = 1
  local executed = 0
  while true do
    local op = code[pc]
    pc = pc + 1
    executed = executed + 1
    if op == PUSH then
      top = top + 1
      stack[top] = code[pc]
      pc = pc + 1
    elseif op == LOAD then
      top = top + 1
      stack[top] = slots[code[pc] + 1]
      pc = pc + 1
    elseif op == STORE then
      slots[code[pc] + 1] = stack[top]
      top = top - 1
      pc = pc + 1
    elseif op == ADD then
      top = top - 1
      stack[top] = stack[top] + stack[top + 1]
    elseif op == MULTIPLY then
      top = top - 1
      stack[top] = stack[top] * stack[top + 1]
    elseif op == HALVE then
      stack[top] = stack[top] / 2
    elseif op == REMAINDER then
      top = top - 1
      stack[top] = stack[top] % stack[top + 1]
    elseif op == LESS then
      top = top - 1
      stack[top] = stack[top] < stack[top + 1] and 1 or 0
    elseif op == JUMP then
      pc = code[pc]
    elseif op == JUMP_IF_ZERO then
      pc = stack[top] == 0 and code[pc] or pc + 1
      top = top - 1
    else
      return {value = stack[top], executed = executed}
    end
  end
end

local result = run(assemble(PROGRAM), {0, 0, 0, N})
print("steps: " .. result.value)
print("instructions: " .. result.executed)
