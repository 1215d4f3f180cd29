# The words that every program has without an import.

# The number of bytes before the NUL of `text`.
to strlen: ptr text -> int
  text while dup derefc '\0' !=
    1 +
  text -

# Whether two strings, of which neither is NULL, have the same text.
inline _same_text: ptr a, ptr b -> bool
  a b _common_length dup a + derefc swap b + derefc =

# How many bytes two strings share at their start.
inline _common_length: ptr a, ptr b -> int
  0 while dup a + derefc over b + derefc over = swap '\0' != and
    1 +

# `n` in signed decimal, in a static buffer that the next call overwrites.
to itos: int n -> ptr
  buffer _itos_text 21  # A sign, 19 digits and the NUL.
  '\0' _itos_text 20 + setc
  n 0 < if
    _itos_text 20 + 0 n - _put_digits 1 -
    '-' over setc
  else
    _itos_text 20 + n _put_digits

# Writes the digits of the unsigned `n` just before `end`, and gives the address of the first.
to _put_digits: ptr end, int n -> ptr
  end n while over end = over 0 != or
    swap 1 - swap
    over over dup _tenth 10 * - '0' casti + castc swap setc
    _tenth
  drop

# The unsigned `n` divided by ten. Halving it first clears the bit that `/` takes for a sign.
inline _tenth: int n -> int
  n 1 shr 5 /
