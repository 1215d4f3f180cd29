import tests.boba.support.show

to start: -> void
  "0123456789abcdefghij" dup dup 2 + 17 memcpy say
  "0123456789abcdefghij" dup 2 + over 17 memcpy say
  "0123456789abcdefghij" "ABCDEFGHIJKL" over 9 memcpy say
  "unchanged" "x" over 0 memcpy say
