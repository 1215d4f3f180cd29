import tests.boba.support.show

const SIZE 700000000
buffer low SIZE
buffer high SIZE

to start: -> void
  1 low SIZE + 8 - seti 2 high SIZE + 8 - seti
  low SIZE opaque + 8 - derefi item high SIZE opaque + 8 - derefi item high derefi show
