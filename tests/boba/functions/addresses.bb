import tests.boba.support.show

to one: -> int
  1

inline two: -> int
  2

to start: -> void
  reff one reff one = flag reff one reff two = flag reff two NULL = flag reff start NULL = flag
  end_line
