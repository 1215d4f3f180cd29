to unused: -> int
  1 true +

to start: -> int
  0
