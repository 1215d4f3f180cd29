# The division does not change in the loop, but must not fail before its turn.
import tests.boba.support.show

to run: int divisor -> void
  0 while dup 5 <
    dup item dup 2 = if
      100 divisor / item
    1 +

to start: -> void
  0 opaque run
