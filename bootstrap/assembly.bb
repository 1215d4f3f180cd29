# The text for fasm, as it grows.
import lib.std.textbuffer

buffer assembly 8  # A text buffer.

to put: ptr text -> void
  text assembly derefp textbuffer_append assembly setp

# Puts each part of `code` between semicolons on a line of its own.
to lines: ptr code -> void
  code "\n" concat ';' '\n' replace dup put free

to macro: ptr heading, ptr code -> void
  "macro " put heading put " {" put code "}" concat lines
