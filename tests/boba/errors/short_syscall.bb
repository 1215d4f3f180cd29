to start: -> void
  1 1 syscall 3
