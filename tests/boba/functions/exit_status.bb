to start: -> int
  0x12a
