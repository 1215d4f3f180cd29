import tests.boba.support.show

to start: -> void
  20 factorial show
  1001 is_even flag 1001 is_odd flag end_line
  2 3 ackermann show

to factorial: int n -> int
  n 0 = if
    1
  else
    n 1 - factorial n *

to is_even: int n -> bool
  n 0 = if
    true
  else
    n 1 - is_odd

to is_odd: int n -> bool
  n 0 = if
    false
  else
    n 1 - is_even

to ackermann: int m, int n -> int
  m 0 = if
    n 1 +
  elif n 0 =
    m 1 - 1 ackermann
  else
    m 1 - m n 1 - ackermann ackermann
