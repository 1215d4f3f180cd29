to start: -> void
  "\q" drop
