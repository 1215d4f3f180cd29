# Values that trade places on each round must move all at once.
import tests.boba.support.show

buffer rounds 8

to another: -> bool
  rounds derefi 1 - dup rounds seti 0 >=

to start: -> void
  5 opaque rounds seti
  1 2 while another
    swap
  item show
  5 opaque rounds seti
  1 2 3 while another
    rot
  item item show
  90 opaque rounds seti
  0 1 while another
    swap over +
  item show
