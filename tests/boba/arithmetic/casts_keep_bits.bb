import tests.boba.support.show

to start: -> void
  buffer cell 8
  0x141 opaque castc dup casti item 'A' = flag end_line
  2 opaque castb dup flag dup true = flag dup false = flag
  dup true and flag true or casti " " puts show
  0x100000000 opaque castb flag 256 opaque castb flag end_line
  256 opaque castb cell setb cell derefb flag
  2 opaque castb cell setb cell derefb casti " " puts show
