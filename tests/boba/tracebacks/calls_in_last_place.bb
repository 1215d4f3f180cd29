# A call keeps its frame even when nothing follows it.
import tests.boba.support.show

to descend: int depth -> int
  depth 0 = if
    "the bottom" traceback 0
  elif depth 2 % 0 =
    depth 1 - descend
  else
    depth 1 - descend 1 +

to start: -> int
  4 opaque descend
