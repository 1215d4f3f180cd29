import tests.boba.support.show

to is_small: int n -> bool
  n 3 < "too large" assert true

to start: -> void
  0 while dup \
      is_small
    dup item 1 +
