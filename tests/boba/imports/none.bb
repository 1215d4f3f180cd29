# `strlen` and `itos` need no import.
to start: -> int
  1 -1234 itos dup strlen 1 syscall 3
