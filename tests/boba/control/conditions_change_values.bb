# A condition keeps the types below its bool, but may change their values.
import tests.boba.support.show

to start: -> void
  10 while 1 - dup 7 >
    dup item
  show
  1 opaque false if
    1000 +
  elif 10 * dup 99 >
    2000 +
  elif 10 * dup 99 >
    3 +
  show
