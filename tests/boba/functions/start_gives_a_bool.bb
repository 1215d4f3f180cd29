to start: ptr argv, int argc -> bool
  argc 1 =
