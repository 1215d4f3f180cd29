import tests.boba.support.show

to counter: -> ptr
  "0" dup derefc casti 1 + castc over setc

to start: -> void
  counter say counter say
  "hello" 'j' over setc dup derefc 'j' = flag say
