inline remainder: int a, int b -> int
  a b %

to start: -> int
  false if
    1 0 / drop
  7 0 remainder
