to main: -> int
  0
