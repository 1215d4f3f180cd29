to start: -> void
  1 drop
  else
    2 drop
