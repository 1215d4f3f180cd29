import tests.boba.support.show

inline twice: int n -> int
  n n +

inline sum_to: int n -> int
  0 n while dup 0 >
    swap over + swap 1 -
  drop

# An inline function may be reached again through one that is not.
inline step: int n -> int
  n 1 - count_down 1 +

to count_down: int n -> int
  n 0 = if
    0
  else
    n step

to next: -> int
  buffer counter 8
  counter derefi 1 + dup counter seti

to start: -> void
  next twice item next twice twice item 4 sum_to sum_to item 5 step show
