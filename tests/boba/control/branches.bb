import tests.boba.support.show

to asked: int n, int limit -> bool
  "?" puts n limit <

to size: int n -> ptr
  n 10 asked if
    "small"
  elif n 100 asked
    n 2 % 0 = if
      "even"
    else
      "odd"
  elif n 1000 asked
    "large"
  else
    "huge"

to start: -> void
  5 size say 42 size say 43 size say 999 size say 1000 size say
  1 false if
    1 +
  elif false
    2 +
  show
