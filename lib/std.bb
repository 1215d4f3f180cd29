# Memory, strings and numbers. A string ends with a NUL, and a "new" one comes from `malloc`.
import lib.std.linux
import lib.std.heap

const BOOL_SIZE 1
const CHAR_SIZE 1
const INT_SIZE 8
const PTR_SIZE 8

# The pointer to nothing.
inline NULL: -> ptr
  0 castp

# The larger of two integers.
to max: int a, int b -> int
  a b > if
    a
  else
    b

# The smaller of two integers.
to min: int a, int b -> int
  a b < if
    a
  else
    b

# Copies `size` bytes from `source` to `destination`. The two may overlap.
to memcpy: ptr source, ptr destination, int size -> void
  destination source > destination source size + < and if
    size while dup 0 >
      1 - dup source + derefc over destination + setc
  else
    0 while dup 8 + size <=
      dup source + derefi over destination + seti 8 +
    while dup size <
      dup source + derefc over destination + setc 1 +
  drop

# Copies `source` with its NUL, and gives `destination`.
to strcpy: ptr source, ptr destination -> ptr
  source destination source strlen 1 + memcpy
  destination

# Whether two strings have the same text. NULL equals only NULL.
to streq: ptr a, ptr b -> bool
  a NULL = b NULL = or if
    a b =
  else
    a b _same_text

# Whether `text` begins with `prefix`.
to startswith: ptr text, ptr prefix -> bool
  text prefix _common_length prefix + derefc '\0' =

# Changes each `old` in `text` to `new`, in place, and gives `text`.
to replace: ptr text, char old, char new -> ptr
  text while dup derefc '\0' !=
    dup derefc old = if
      new over setc
    1 +
  text

# A new string: `left`, then `right`.
to concat: ptr left, ptr right -> ptr
  left left strlen right right strlen _join

# As `concat`, and frees `left`.
to concatfl: ptr left, ptr right -> ptr
  left right concat left free

# As `concat`, and frees `right`.
to concatfr: ptr left, ptr right -> ptr
  left right concat right free

# As `concat`, and frees both.
to concatf: ptr left, ptr right -> ptr
  left right concat left free right free

# A new string of two runs of bytes.
to _join: ptr left, int left_size, ptr right, int right_size -> ptr
  left_size right_size + 1 + malloc
  left over left_size memcpy
  right over left_size + right_size memcpy
  '\0' over left_size + right_size + setc

# A new string of the first `size` bytes of `text`.
to substring: ptr text, int size -> ptr
  text size text 0 _join

# A new string of what precedes the first `mark` in `text`; empty without one.
to chop_first: ptr text, char mark -> ptr
  text text mark _first_index substring

# A new string of what precedes the last `mark` in `text`; empty without one.
to chop_after: ptr text, char mark -> ptr
  text strlen while dup text + derefc mark != over 0 > and
    1 -
  text swap substring

# The address just after the first `mark` in `text`; without one, `text` plus one.
to chop_before: ptr text, char mark -> ptr
  text text mark _first_index + 1 +

# The index of the first `mark` in `text`, or 0 without one.
to _first_index: ptr text, char mark -> int
  0 while dup text + derefc dup mark != swap '\0' != and
    1 +
  dup text + derefc mark != if
    drop 0

# The decimal integer in `text`, which may start with `-`. Its range is that of a literal.
to stoi: ptr text -> int
  text derefc '-' = if
    0 text text 1 + _parse_digits -
    dup 0 > if
      text _refuse_integer
  else
    text text _parse_digits

# The unsigned value of `digits`, which are the end of `text`.
to _parse_digits: ptr text, ptr digits -> int
  const _TENTH_OF_LIMIT 1844674407370955161  # The limit, 2^64 - 1, is ten times this plus five.
  0 digits while dup digits = over derefc '\0' != or
    swap over derefc casti '0' casti -
    dup 0 < over 9 > or if
      text _refuse_integer
    over over 5 > casti + _TENTH_OF_LIMIT > if
      text _refuse_integer
    over 0 < if
      text _refuse_integer
    swap 10 * + swap 1 +
  drop

# Raises because `text` is not what `stoi` takes.
to _refuse_integer: ptr text -> void
  "Not a decimal integer of 64 bits: \"" text concat "\"" concat raise

# Writes `0x`, the 16 hexadecimal digits of `n` and a NUL to the 19 bytes at `into`.
to itohex: int n, ptr into -> void
  "0x" into strcpy 2 +
  60 while dup 0 >=
    over over n swap shr 15 and "0123456789abcdef" + derefc swap setc
    swap 1 + swap 4 -
  '\0' into 18 + setc

# Writes `n` in decimal to standard output, with no newline.
to puti: int n -> void
  n itos puts

# Writes `n` in decimal to standard error, with no newline.
to errori: int n -> void
  n itos error

# A new string of all that the file at `path` holds.
to read_file: ptr path -> ptr
  path 'r' open
  dup 4096 malloc 0 4096 _read_rest
  swap close

# Fills `text`, which has `size` of its `capacity` bytes. Pipes tell no size, so it doubles.
to _read_rest: int fd, ptr text, int size, int capacity -> ptr
  fd text size + capacity size - _read_fully size +
  dup capacity < if
    text + '\0' swap setc text
  else
    drop fd capacity 2 * malloc
    text over capacity memcpy text free
    capacity capacity 2 * _read_rest

# Reads `size` bytes, or fewer only at the end of the file, and gives their number.
to _read_fully: int fd, ptr into, int size -> int
  0 true while over size < over and
    drop dup into + over size swap - fd rot rot read
    swap over + swap 0 >
  drop
