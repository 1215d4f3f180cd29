# A Brainfuck interpreter.
#
#   bob examples/brainfuck.bb examples/triangle.bf
#
# The tape has 65,536 cells of one byte. At the end of the input, `,` stores zero.
import lib.std.argparse

const TAPE_SIZE 65536

buffer tape TAPE_SIZE

to start: ptr argv, int argc -> void
  argparse_init
  "program" ARG_TYPE_POSITIONAL "the file to run" argparse_add_argument
  argv argc argparse_parse_args args.posargs + derefp list_peek_ptr read_file
  dup match_brackets run

# A table that gives, for the index of each bracket in `code`, the index of its partner.
to match_brackets: ptr code -> ptr
  code code strlen 1 + INT_SIZE * malloc fill_partners

to fill_partners: ptr code, ptr partners -> ptr
  # The stack holds a list of the open brackets, and an index.
  INT_SIZE new_list 0 while dup code + derefc '\0' !=
    dup code + derefc '[' = if
      dup rot list_append_int swap
    elif dup code + derefc ']' =
      over list.len + derefi 0 = if
        "a `]` has no `[`" stop
      over list_pop_int over partners pair
    1 +
  drop dup list.len + derefi 0 > if
    "a `[` has no `]`" stop
  free partners

to pair: int left, int right, ptr partners -> void
  right left partners entry seti
  left right partners entry seti

inline entry: int index, ptr table -> ptr
  index INT_SIZE * table +

to run: ptr code, ptr partners -> void
  # The stack holds the address of the current cell, and an index into the code.
  tape 0 while dup code + derefc '\0' !=
    swap over code + derefc step swap
    over over code + derefc jumps if
      partners entry derefi
    1 +

inline jumps: ptr cell, char command -> bool
  command '[' = cell derefc '\0' = and
  command ']' = cell derefc '\0' != and or

# Carries out any command but a bracket, and gives the cell that is current after it.
to step: ptr cell, char command -> ptr
  command '+' = if
    cell derefc casti 1 + castc cell setc cell
  elif command '-' =
    cell derefc casti 1 - castc cell setc cell
  elif command '>' =
    cell 1 + on_tape
  elif command '<' =
    cell 1 - on_tape
  elif command '.' =
    STDOUT cell 1 SYS_WRITE syscall 3 drop cell  # `puts` could not write a zero.
  elif command ',' =
    '\0' cell setc STDIN cell 1 read drop cell
  else
    cell

to on_tape: ptr cell -> ptr
  cell tape < cell tape TAPE_SIZE + >= or if
    "the program ran off the tape" stop
  cell

to stop: ptr reason -> void
  "brainfuck: " error reason error "\n" error
  1 exit
