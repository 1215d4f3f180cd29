import lib.std.math
import tests.boba.support.show

buffer a VEC_SIZE
buffer b VEC_SIZE

to show_a: -> void
  a vec.x + derefi item a vec.y + derefi item a vec.z + derefi show

to start: -> void
  7 2 div item -7 2 div item 7 -2 div item -7 -2 div item -8 2 div show
  0 usqrt item 3 usqrt item 4 usqrt item 99 usqrt item 9223372036854775807 usqrt item -1 usqrt show
  -17 sqrt item -9223372036854775808 sqrt show
  2 a vec.x + seti -3 a vec.y + seti 6 a vec.z + seti
  a vec_len item a vec_len_squared show
  a 3 b vec_mul a b vec_dot show
  a b a vec_add show_a
  a -5 a vec_div show_a
  a b a vec_sub show_a
  a a vec_negate show_a
  b a vec_unit show_a
