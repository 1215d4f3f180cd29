import tests.boba.support.show

to start: -> void
  "abcdef" dup 2 + say
  3 over + say
  dup 5 + 1 - say
  dup 4 + over - item dup dup 4 + - show
  1 castp + say
