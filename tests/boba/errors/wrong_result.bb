to start: -> int
  true if
    0 "text"
  else
    1 "other"
