to start: -> void
  'é' drop
