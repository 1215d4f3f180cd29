to start: -> void
  'a' 97 =
