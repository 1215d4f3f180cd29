to start: -> void
  0 while dup 3 <
    dup 1 +
