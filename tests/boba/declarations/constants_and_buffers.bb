import tests.boba.support.show

const SIZE LENGTH
const LENGTH 3
buffer first SIZE
buffer second 1
buffer empty 0

to unused: -> void
  const INNER -7
  buffer inner 8

to start: -> void
  SIZE item INNER item inner derefi show
  first casti 8 % item second casti 8 % item empty casti 8 % show
  -1 first 2 + seti -1 empty seti second derefi show
