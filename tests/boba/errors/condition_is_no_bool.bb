to start: -> void
  1 if
    1 drop
