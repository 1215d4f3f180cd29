-- Stresses a tokeniser, a recursive-descent parser and a tree walker with mixed kinds of node.
local N = 5000
local EVALUATIONS = 15
local NAMES = {"width", "height", "depth", "x", "y"}
local OPERATORS = {"+", "-", "*", "+"}

local abs, max = math.abs, math.max

local seed = 1958
local function nextInt(limit)
  seed = (seed * 48271) % 2147483647
  return seed % limit
end

local function randomFormula(depth)
  local choice = nextInt(10)
  if depth == 0 then return choice < 5 and tostring(nextInt(1000)) or NAMES[choice - 4] end
  local left = randomFormula(depth - 1)
  if choice == 0 then return "abs(-" .. left .. ")" end
  local right = randomFormula(depth - 1)
  if choice == 1 then return "max(" .. left .. ", " .. right .. ")" end
  return "(" .. left .. " " .. OPERATORS[choice % 4 + 1] .. " " .. right .. ")"
end

local function isDigit(code) return code >= 48 and code <= 57 end
local function isLetter(code) return code >= 97 and code <= 122 end

local function tokenise(text)
  local tokens = {}
  local i = 1
  while i <= #text do
    local start = i
    if text:sub(i, i) == " " then
      i = i + 1
    elseif isDigit(text:byte(i)) then
      while i <= #text and isDigit(text:byte(i)) do i = i + 1 end
      tokens[#tokens + 1] = {kind = "number", value = tonumber(text:sub(start, i - 1))}
    elseif isLetter(text:byte(i)) then
      while i <= #text and isLetter(text:byte(i)) do i = i + 1 end
      tokens[#tokens + 1] = {kind = "name", value = text:sub(start, i - 1)}
    else
      tokens[#tokens + 1] = {kind = text:sub(i, i)}
      i = i + 1
    end
  end
  tokens[#tokens + 1] = {kind = "end"}
  return tokens
end

local function peek(parser) return parser.tokens[parser.position].kind end

local function advance(parser)
  parser.position = parser.position + 1
  return parser.tokens[parser.position - 1]
end

local parseProduct, parseAtom

local function parseSum(parser)
  local node = parseProduct(parser)
  while peek(parser) == "+" or peek(parser) == "-" do
    local operator = advance(parser).kind
    node = {kind = "binary", operator = operator, left = node, right = parseProduct(parser)}
  end
  return node
end

function parseProduct(parser)
  local node = parseAtom(parser)
  while peek(parser) == "*" do
    local operator = advance(parser).kind
    node = {kind = "binary", operator = operator, left = node, right = parseAtom(parser)}
  end
  return node
end

function parseAtom(parser)
  local token = advance(parser)
  if token.kind == "number" then return {kind = "number", value = token.value} end
  if token.kind == "-" then return {kind = "negate", operand = parseAtom(parser)} end
  if token.kind == "(" then
    local inner = parseSum(parser)
    advance(parser)
    return inner
  end
  if peek(parser) ~= "(" then return {kind = "variable", name = token.value} end
  local inputs = {}
  while advance(parser).kind ~= ")" do inputs[#inputs + 1] = parseSum(parser) end
  return {kind = "call", name = token.value, inputs = inputs}
end

local function evaluate(node, variables)
  local kind = node.kind
  if kind == "number" then return node.value end
  if kind == "variable" then return variables[node.name] end
  if kind == "negate" then return -evaluate(node.operand, variables) end
  if kind == "call" then
    local first = evaluate(node.inputs[1], variables)
    if node.name == "abs" then return abs(first) end
    return max(first, evaluate(node.inputs[2], variables))
  end
  local left = evaluate(node.left, variables)
  local right = evaluate(node.right, variables)
  if node.operator == "+" then return left + right end
  if node.operator == "-" then return left - right end
  return abs(left * right) % 10007
end

local function main()
  local tokenCount = 0
  local total = 0
  local variables = {}
  for _ = 1, N do
    local tokens = tokenise(randomFormula(6))
    tokenCount = tokenCount + #tokens
    local tree = parseSum({tokens = tokens, position = 1})
    for _ = 1, EVALUATIONS do
      for _, name in ipairs(NAMES) do variables[name] = nextInt(100) end
      total = total + evaluate(tree, variables)
    end
  end
  print("tokens: " .. tokenCount)
  print("total: " .. total)
end

main()
