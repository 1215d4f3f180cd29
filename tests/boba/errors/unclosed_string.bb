to start: -> void
  "one
  drop
