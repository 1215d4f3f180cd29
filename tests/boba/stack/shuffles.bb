import tests.boba.support.show

to three: int a, int b, int c -> void
  a item b item c show

to start: -> void
  1 2 3 rot three
  1 2 3 rot rot three
  1 2 3 swap three
  1 2 over three
  1 2 dup three
  1 2 3 4 drop three
  'x' "text" true rot casti item flag say
