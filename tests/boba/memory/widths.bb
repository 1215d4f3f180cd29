import tests.boba.support.show

to start: -> void
  buffer bytes 24
  0x0807060504030201 bytes 3 + seti
  bytes 3 + derefc casti item bytes 10 + derefc casti item bytes 4 + derefi show
  0x1ff castc bytes 4 + setc
  bytes 4 + derefc casti item bytes 3 + derefi 0xffffff and show
  "there" bytes 13 + setp bytes 13 + derefp say
