to double: int n -> int
  2 *

to start: -> int
  1 double
