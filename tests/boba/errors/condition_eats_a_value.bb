to start: -> void
  0 while 3 <
    1 +
