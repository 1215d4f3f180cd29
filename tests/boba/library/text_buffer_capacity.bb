# The capacity doubles until the text and its NUL fit.
import lib.std.textbuffer
import tests.boba.support.show

to capacity_after: ptr text, int capacity -> int
  text capacity textbuffer_create textbuffer_append textbuffer.capacity + derefi

to start: -> void
  "1234567" 1 capacity_after item "12345678" 1 capacity_after show
  "12" 3 capacity_after item "123" 3 capacity_after item "123456789012" 3 capacity_after show
  "" 0 capacity_after item "12" 0 capacity_after show
