import tests.boba.support.show

to top: -> int
  "below" 'c' 1 2

to nothing: int n -> void
  n n n

to start: -> int
  7 top 9 nothing item show
  0 while dup 3000000 <
    dup nothing top + 1 -
  show 5 6 0
