to start: -> void
  buffer cell 8
  cell 5 seti
