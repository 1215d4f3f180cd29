to dup: -> void
  1

to start: -> int
  0
