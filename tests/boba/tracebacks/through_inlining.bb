import tests.boba.support.show

inline innermost: int n -> void
  n 2 = if
    "two" traceback

to small: int n -> void
  n innermost

inline outer: int n -> void
  n small

to start: -> void
  1 opaque outer
  2 opaque outer
  3 opaque outer
