import tests.boba.support.show

to start: -> void
  1 opaque 2 opaque 3 opaque 4 opaque 5 opaque 6 opaque 7 opaque 8 opaque 9 opaque 10 opaque
  11 opaque 12 opaque 13 opaque 14 opaque 15 opaque 16 opaque 17 opaque 18 opaque 19 opaque
  0 while dup 3 opaque <
    swap 100 opaque * 7 opaque / over shl swap 1 +
  item item item item item item item item item item
  item item item item item item item item item show
