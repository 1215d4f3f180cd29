# Hints for people who write Boba as they would another language. `frontend/src/boba/foreign.rs`
# has the same table.
import chain

buffer foreign.wanted 8

# What to write instead of `spelling`, or an empty string.
to hint_for: ptr spelling -> ptr
  spelling foreign.wanted setp
  ""
  "== ===" "equality is a single `=`, after its operands: `a b =`" offer
  "!== <> /=" "inequality is `!=`, after its operands: `a b !=`" offer
  "=<" "write `<=`, after its operands: `a b <=`" offer
  "=>" "write `>=` to compare, and `->` before the result of a function" offer
  "&& &" "write `and`, after its operands: `a b and`" offer
  "|| |" "write `or`, after its operands: `a b or`" offer
  "^" "write `xor`, after its operands: `a b xor`" offer
  "! not" "`false =` negates a bool" offer
  "~" "`-1 xor` inverts the bits of an integer" offer
  "<<" "`shl` shifts left: `n 3 shl`" offer
  ">> >>>" "`shr` shifts right: `n 3 shr`" offer
  "++" "`1 +` adds one to the top of the stack" offer
  "--" "`1 -` takes one from the top of the stack; a comment starts with `#`" offer
  ":= += -= *= %=" "`seti` stores a value: `count derefi 1 + count seti`" offer
  "**" "there is no operator for powers; `dup *` squares" offer
  "// /// /* /**" "a comment starts with `#`, and `/` divides" offer
  "mod rem" "the remainder is `%`: `a b %`" offer
  "def fn fun func function proc" "a function starts with `to`: `to twice: int n -> int`" offer
  "let var" "`buffer NAME 8` makes a variable, and `const NAME 5` a constant" offer
  "include require use using from" "`import lib.std` brings in a module" offer
  "elseif elsif" "write `elif CONDITION`, with its block below" offer
  "for foreach loop" "the only loop is `while`: `0 while dup 10 <`" offer
  "break continue" "a loop ends only when its condition is false" offer
  "end do then begin" "blocks are marked by indentation alone" offer
  "return" "a function ends with its block, and gives what is on top of the stack" offer
  "null nil none None nullptr" "the null pointer is `NULL`, from `lib.std`" offer
  "print println printf echo"
  "`puts` prints a string and `puti` an integer, both from `lib.std`" offer
  "len length" "`strlen` measures a string, and `list.len + derefi` a list" offer
  "str toString itoa" "`itos` gives the text of an integer" offer
  "parseInt atoi" "`stoi`, from `lib.std`, reads an integer" offer
  "strcmp" "`streq`, from `lib.std`, compares two strings" offer
  "append push" "`list_append`, from `lib.std.list`, adds an item" offer

# Gives `hint` if the wanted spelling is one of `spellings`, and otherwise what was `found` before.
to offer: ptr found, ptr spellings, ptr hint -> ptr
  found spellings " " concat while dup derefc '\0' !=
    dup ' ' chop_first foreign.wanted derefp streq if
      swap drop hint swap
    ' ' chop_before
  drop

# The hint for the run of symbols that holds the byte at `address`, or an empty string.
to hint_around: ptr address -> ptr
  address is_symbol if
    address while dup 1 - is_symbol
      1 -
    address while dup is_symbol
      1 +
    over - substring hint_for
  else
    ""

inline is_symbol: ptr address -> bool
  "=!<>+-*/%&|^~:" address derefc contains
