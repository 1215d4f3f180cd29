to start -> int
  0
