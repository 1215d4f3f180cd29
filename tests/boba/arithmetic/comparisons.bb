import tests.boba.support.show

# Each comparison as a value, and then as a branch.
inline try: int a, int b -> void
  a b = casti puti a b != casti puti a b < casti puti
  a b <= casti puti a b > casti puti a b >= casti item
  a b = flag a b != flag a b < flag a b <= flag a b > flag a b >= flag end_line

to start: -> void
  1 2 try 1 opaque 2 try 1 2 opaque try
  2 opaque 2 opaque try
  1 opaque -1 opaque try
  -9223372036854775808 opaque 9223372036854775807 opaque try
  'a' 'b' < flag false true < flag -1 castp NULL < flag end_line
