# Names that mean something to fasm, or that differ only in what a label cannot hold.
import tests.boba.support.show

const equ 1
buffer data 8

to fix: int rax -> int
  rax equ +

to add: -> int
  2

to test: -> int
  3

to a.b: -> int
  4

to a-b: -> int
  5

to a_b: -> int
  6

to .: -> int
  7

to main: -> int
  data derefi 8 +

to start: -> void
  0 fix item add item test item a.b item a-b item a_b item . item main show
  "'; include 'x' \\ `{}" say
