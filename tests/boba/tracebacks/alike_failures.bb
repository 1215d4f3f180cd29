# Two failures with the same code still have their own lines.
import tests.boba.support.show

to check: int n -> void
  n 1 = if
    "bad" raise
  elif n 2 =
    "bad" raise
  else
    "bad" raise

to start: -> void
  2 opaque check
