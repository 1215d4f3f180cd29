# It needs both, or neither.
to start: int argc -> int
  argc
