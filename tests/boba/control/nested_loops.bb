import tests.boba.support.show

to start: -> void
  1 while dup 4 <=
    1 while over over >=
      over over * item 1 +
    drop end_line 1 +
  while false
    "never" say
  show
