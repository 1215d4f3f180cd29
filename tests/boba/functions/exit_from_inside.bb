import tests.boba.support.show

to leave: -> int
  "leaving" say 3 exit "never" say 0

to start: -> int
  leave
