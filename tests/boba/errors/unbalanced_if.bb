to start: -> void
  true if
    1
