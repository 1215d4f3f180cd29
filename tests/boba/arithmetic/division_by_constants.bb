# Dividing by a constant takes other instructions than by a variable, and must give the same.
import tests.boba.support.show

buffer checks 8

inline compare: int n, int divisor -> void
  n divisor / n divisor opaque / != n divisor % n divisor opaque % != or if
    "wrong: " puts n item divisor show
  checks derefi 1 + checks seti

to try: int n -> void
  n 1 compare n -1 compare n 2 compare n -2 compare n 3 compare n -3 compare
  n 5 compare n 6 compare n 7 compare n -7 compare n 10 compare n 64 compare n -64 compare
  n 641 compare n 1000000007 compare n 0x80000000 compare n 0x100000000 compare
  n 0x100000001 compare n 0x4000000000000000 compare n 0x4000000000000001 compare
  n 9223372036854775807 compare n -9223372036854775807 compare n -9223372036854775808 compare

to start: -> void
  -70 while dup 70 <=
    dup try dup 9223372036854775807 + try dup 0x4000000000000000 + try 1 +
  0 while dup 64 <
    1 over shl dup try dup 1 - try 0 swap - try 1 +
  1 0 while dup 200 <
    swap 6364136223846793005 * 1442695040888963407 + dup try swap 1 +
  checks derefi show
