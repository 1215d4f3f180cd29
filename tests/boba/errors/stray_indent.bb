to start: -> void
  1
    2
