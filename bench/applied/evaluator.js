// Stresses a tokeniser, a recursive-descent parser and a tree walker with mixed kinds of node.
const N = 5000;
const EVALUATIONS = 15;
const NAMES = ["width", "height", "depth", "x", "y"];
const OPERATORS = ["+", "-", "*", "+"];

let seed = 1958;
function nextInt(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function randomFormula(depth) {
  const choice = nextInt(10);
  if (depth === 0) return choice < 5 ? String(nextInt(1000)) : NAMES[choice - 5];
  const left = randomFormula(depth - 1);
  if (choice === 0) return `abs(-${left})`;
  const right = randomFormula(depth - 1);
  if (choice === 1) return `max(${left}, ${right})`;
  return `(${left} ${OPERATORS[choice % 4]} ${right})`;
}

function isDigit(code) { return code >= 48 && code <= 57; }
function isLetter(code) { return code >= 97 && code <= 122; }

function tokenise(text) {
  const tokens = [];
  let i = 0;
  while (i < text.length) {
    const start = i;
    if (text[i] === " ") {
      i++;
    } else if (isDigit(text.charCodeAt(i))) {
      while (i < text.length && isDigit(text.charCodeAt(i))) i++;
      tokens.push({ kind: "number", value: Number(text.slice(start, i)) });
    } else if (isLetter(text.charCodeAt(i))) {
      while (i < text.length && isLetter(text.charCodeAt(i))) i++;
      tokens.push({ kind: "name", value: text.slice(start, i) });
    } else {
      tokens.push({ kind: text[i], value: null });
      i++;
    }
  }
  tokens.push({ kind: "end", value: null });
  return tokens;
}

function peek(parser) { return parser.tokens[parser.position].kind; }

function advance(parser) { return parser.tokens[parser.position++]; }

function parseSum(parser) {
  let node = parseProduct(parser);
  while (peek(parser) === "+" || peek(parser) === "-") {
    const operator = advance(parser).kind;
    node = { kind: "binary", operator, left: node, right: parseProduct(parser) };
  }
  return node;
}

function parseProduct(parser) {
  let node = parseAtom(parser);
  while (peek(parser) === "*") {
    const operator = advance(parser).kind;
    node = { kind: "binary", operator, left: node, right: parseAtom(parser) };
  }
  return node;
}

function parseAtom(parser) {
  const token = advance(parser);
  if (token.kind === "number") return { kind: "number", value: token.value };
  if (token.kind === "-") return { kind: "negate", operand: parseAtom(parser) };
  if (token.kind === "(") {
    const inner = parseSum(parser);
    advance(parser);
    return inner;
  }
  if (peek(parser) !== "(") return { kind: "variable", name: token.value };
  const inputs = [];
  while (advance(parser).kind !== ")") inputs.push(parseSum(parser));
  return { kind: "call", name: token.value, inputs };
}

function evaluate(node, variables) {
  switch (node.kind) {
    case "number": return node.value;
    case "variable": return variables.get(node.name);
    case "negate": return -evaluate(node.operand, variables);
    case "call": {
      const first = evaluate(node.inputs[0], variables);
      if (node.name === "abs") return Math.abs(first);
      return Math.max(first, evaluate(node.inputs[1], variables));
    }
  }
  const left = evaluate(node.left, variables);
  const right = evaluate(node.right, variables);
  if (node.operator === "+") return left + right;
  if (node.operator === "-") return left - right;
  return Math.abs(left * right) % 10007;
}

function main() {
  let tokenCount = 0;
  let total = 0;
  const variables = new Map();
  for (let round = 0; round < N; round++) {
    const tokens = tokenise(randomFormula(6));
    tokenCount += tokens.length;
    const tree = parseSum({ tokens, position: 0 });
    for (let i = 0; i < EVALUATIONS; i++) {
      for (const name of NAMES) variables.set(name, nextInt(100));
      total += evaluate(tree, variables);
    }
  }
  console.log(`tokens: ${tokenCount}`);
  console.log(`total: ${total}`);
}

main();
