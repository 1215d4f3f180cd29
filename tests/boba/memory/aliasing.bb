# A store must be seen through every other way to its bytes.
import tests.boba.support.show

buffer cells 16

to set_behind: int n -> void
  n cells seti

to start: -> void
  1 cells seti 2 cells 0 opaque + seti cells derefi item
  cells derefi 3 set_behind cells derefi + item
  0 cells seti 1 castc cells 1 + setc cells derefi item
  0 cells 8 + seti -1 cells 4 + seti cells 8 + derefi item
  cells cells 8 + setp 9 cells 8 + derefp seti cells derefi show
  0 cells seti 0 while cells derefi 5 <
    cells derefi 1 + cells casti opaque castp seti 1 +
  show
