// Stresses recursive search over arrays of flags and digits: queens on a board, and a sudoku.
const N = 12;
const SUDOKU_ROUNDS = 30;
const PUZZLE = "800000000003600000070090200050007000000045700000100030001000068008500010090000400";

function countQueens(size) {
  const columns = new Array(size).fill(false);
  const rising = new Array(2 * size).fill(false);
  const falling = new Array(2 * size).fill(false);

  function mark(row, column, taken) {
    columns[column] = taken;
    rising[row + column] = taken;
    falling[row - column + size] = taken;
  }

  function place(row) {
    if (row === size) return 1;
    let count = 0;
    for (let column = 0; column < size; column++) {
      if (columns[column] || rising[row + column] || falling[row - column + size]) continue;
      mark(row, column, true);
      count += place(row + 1);
      mark(row, column, false);
    }
    return count;
  }

  return place(0);
}

function fits(board, row, column, digit) {
  const top = row - row % 3;
  const left = column - column % 3;
  for (let i = 0; i < 9; i++) {
    if (board[row][i] === digit || board[i][column] === digit) return false;
    if (board[top + Math.floor(i / 3)][left + i % 3] === digit) return false;
  }
  return true;
}

function solve(board, position) {
  if (position === 81) return true;
  const row = Math.floor(position / 9);
  const column = position % 9;
  if (board[row][column] !== 0) return solve(board, position + 1);
  for (let digit = 1; digit <= 9; digit++) {
    if (fits(board, row, column, digit)) {
      board[row][column] = digit;
      if (solve(board, position + 1)) return true;
    }
  }
  board[row][column] = 0;
  return false;
}

function readBoard(text) {
  const board = [];
  for (let row = 0; row < 9; row++) board.push([...text.slice(row * 9, row * 9 + 9)].map(Number));
  return board;
}

function main() {
  console.log(`queens: ${countQueens(N)}`);
  let corners = 0;
  for (let round = 0; round < SUDOKU_ROUNDS; round++) {
    const board = readBoard(PUZZLE);
    if (solve(board, 0)) corners += board[0][8] * 100 + board[8][0] * 10 + board[8][8];
  }
  console.log(`sudoku: ${corners}`);
}

main();
