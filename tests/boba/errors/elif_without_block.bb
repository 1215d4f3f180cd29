to start: -> void
  true if
    1
  elif false 2
  else
    3
