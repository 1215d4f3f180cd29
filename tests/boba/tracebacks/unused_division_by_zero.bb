import tests.boba.support.show

to start: -> void
  "before" say
  1 0 opaque / drop
  "never" say
