to start: -> void
  true if
    1
  else
    1 2
