import tests.boba.support.show

buffer returns 8

to descend: int depth -> int
  depth 0 = if
    0
  else
    depth 1 - descend depth xor
    returns derefi 1 + returns seti

to start: -> void
  1000000 opaque descend item returns derefi show
