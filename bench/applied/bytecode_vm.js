// Stresses a bytecode machine: an assembler with labels, and a dispatch loop over a stack.
const N = 40000;

const PUSH = 0;
const LOAD = 1;
const STORE = 2;
const ADD = 3;
const MULTIPLY = 4;
const HALVE = 5;
const REMAINDER = 6;
const LESS = 7;
const JUMP = 8;
const JUMP_IF_ZERO = 9;
const HALT = 10;

// Counts Collatz steps. The slots hold the start, the current number, the steps and the limit.
const PROGRAM = [
  "outer:", LOAD, 0, LOAD, 3, LESS, JUMP_IF_ZERO, "done",
  LOAD, 0, PUSH, 1, ADD, STORE, 0, LOAD, 0, STORE, 1,
  "inner:", PUSH, 1, LOAD, 1, LESS, JUMP_IF_ZERO, "outer",
  LOAD, 2, PUSH, 1, ADD, STORE, 2,
  LOAD, 1, PUSH, 2, REMAINDER, JUMP_IF_ZERO, "even",
  LOAD, 1, PUSH, 3, MULTIPLY, PUSH, 1, ADD, STORE, 1, JUMP, "inner",
  "even:", LOAD, 1, HALVE, STORE, 1, JUMP, "inner",
  "done:", LOAD, 2, HALT,
];

function assemble(source) {
  const labels = new Map();
  const words = [];
  for (const word of source) {
    if (typeof word === "string" && word.endsWith(":")) {
      labels.set(word.slice(0, -1), words.length);
    } else {
      words.push(word);
    }
  }
  return words.map((word) => labels.get(word) ?? word);
}

function run(code, slots) {
  const stack = [];
  let pc = 0;
  let executed = 0;
  while (true) {
    executed++;
    switch (code[pc++]) {
      case PUSH: stack.push(code[pc++]); break;
      case LOAD: stack.push(slots[code[pc++]]); break;
      case STORE: slots[code[pc++]] = stack.pop(); break;
      case ADD: stack.push(stack.pop() + stack.pop()); break;
      case MULTIPLY: stack.push(stack.pop() * stack.pop()); break;
      case HALVE: stack.push(stack.pop() / 2); break;
      case REMAINDER: {
        const divisor = stack.pop();
        stack.push(stack.pop() % divisor);
        break;
      }
      case LESS: {
        const right = stack.pop();
        stack.push(stack.pop() < right ? 1 : 0);
        break;
      }
      case JUMP: pc = code[pc]; break;
      case JUMP_IF_ZERO: pc = stack.pop() === 0 ? code[pc] : pc + 1; break;
      default: return { value: stack.pop(), executed };
    }
  }
}

const result = run(assemble(PROGRAM), [0, 0, 0, N]);
console.log(`steps: ${result.value}`);
console.log(`instructions: ${result.executed}`);
