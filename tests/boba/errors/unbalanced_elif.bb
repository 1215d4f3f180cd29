to start: -> void
  true if
    1
  elif false
    'c'
  else
    2
