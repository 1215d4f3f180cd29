import tests.boba.support.show

const n 100

# `puti` and `concat` go on using the library's own.
to itos: int n -> int
  n 1 +

const malloc 5

to xor: int a, int b -> ptr
  "mine"

to start: -> void
  1 itos item n item malloc show
  1 2 xor " too" concat say
