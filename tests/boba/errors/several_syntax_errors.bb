const LIMIT

to first: float x -> int
  0

to start: -> int
  syscall 7
