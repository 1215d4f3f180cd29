const size 1

buffer size 8

to start: -> int
  0
