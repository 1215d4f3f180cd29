to sum: int a,
int a -> int
  a a +

to start: -> int
  0
