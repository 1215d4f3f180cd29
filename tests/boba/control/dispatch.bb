# A chain of equality tests, with gaps, a repeat and values beyond its ends.
import tests.boba.support.show

to name: int n -> ptr
  n 0 = if
    "zero "
  elif n 1 =
    "one "
  elif n 2 =
    "two "
  elif n 1 =
    "unreachable "
  elif n 4 =
    "four "
  elif n -1 =
    "minus "
  elif 5 n =
    "five "
  else
    "other "

to start: -> void
  -2 opaque while dup 7 <
    dup name puts 1 +
  0x100000001 opaque name puts end_line
