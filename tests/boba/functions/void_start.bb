to start: -> void
  7
