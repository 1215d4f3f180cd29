# The global names of a program, with the value of each constant and the place of each buffer.
import primitives
import report

const MAX_BUFFER_BYTES 1500000000  # All together, so that 32 bits reach every one.
const SPARE_BYTES 8  # After each buffer.

buffer names.tables 24  # A dictionary for each scope.
buffer names.count 8
buffer buffers.asked 8
buffer buffers.size 8  # As laid out, with their spare bytes.

to declare_symbols: ptr declarations -> void
  PROGRAM_SCOPE while dup CORE_SCOPE <=
    new_dict over table_of setp 1 +
  declarations while .next dup exists
    dup .item dup .scope table_of names.count derefi declare
    1 names.count increase
  # The library's buffers count first, so that one of the program's is blamed for any excess.
  CORE_SCOPE while dup PROGRAM_SCOPE >=
    declarations over settle_amounts 1 -

to settle_amounts: ptr declarations, int scope -> void
  declarations while .next dup exists
    dup .item .scope scope = if
      dup .item settle_amount

to settle_amount: ptr symbol -> void
  symbol .role CONSTANT = if
    symbol evaluate drop
  elif symbol .role BUFFER =
    symbol symbol amount_of place_buffer

inline table_of: int scope -> ptr
  scope PTR_SIZE * names.tables +

# Adds `symbol` to the dictionary whose address is in `table`.
to declare: ptr symbol, ptr table, int position -> void
  symbol .name .text table derefp dict_fetch exists if
    symbol .name dup .text quoted " is declared twice" concat fail
  symbol .name .text symbol table derefp dict_insert table setp
  position symbol symbol.number + seti

# What `name` means in `scope`, or NULL.
to find_global: ptr name, int scope -> ptr
  scope CORE_SCOPE > if
    name find_primitive
  else
    name scope table_of derefp dict_fetch dup exists not if
      drop name scope 1 + find_global

to evaluate: ptr constant -> int
  constant .progress UNSEEN = if
    ENTERED constant symbol.progress + seti
    constant amount_of constant symbol.number + seti
    FINISHED constant symbol.progress + seti
  constant .number

to amount_of: ptr symbol -> int
  symbol symbol.amount + derefp dup .kind INTEGER = if
    .value
  else
    symbol .scope find_constant evaluate

to find_constant: ptr name, int scope -> ptr
  name .text scope find_global
  dup exists not if
    name "unknown constant " name .text quoted concat fail
  dup .role CONSTANT != if
    name name .text quoted " is not a constant" concat fail
  dup .progress ENTERED = if
    name "the constant " name .text quoted concat " depends on itself" concat fail

to place_buffer: ptr symbol, int size -> void
  size 0 < size MAX_BUFFER_BYTES buffers.asked derefi - > or if
    symbol .name "this buffer cannot have the size " size itos concat
    "; all together may take " concat MAX_BUFFER_BYTES itos concat " bytes" concat fail
  size buffers.asked increase
  buffers.size derefi symbol symbol.number + seti
  size 7 + -8 and SPARE_BYTES + buffers.size increase
