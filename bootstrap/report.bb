# Errors and notes, on standard error.
import foreign
import token

const LONGEST_EXCERPT 200

# Ends the compiler with an error at `token`, which is NULL when no source is to blame.
to fail: ptr token, ptr message -> void
  token message token exists if
    token .address hint_around
  else
    ""
  fail_with_hint

# As `fail`, for a word that means nothing here, but may in another language.
to fail_as_unknown: ptr token, ptr message -> void
  token .kind NAME = if
    token message token .text hint_for fail_with_hint
  token message fail

to fail_with_hint: ptr token, ptr message, ptr hint -> void
  token "error: " message report
  hint "" streq not if
    "help: " error hint error "\n" error
  1 exit

to report: ptr token, ptr severity, ptr message -> void
  token exists if
    token .file .path error ":" error token .line errori ":" error
    token column_of errori ": " error
  severity error message error "\n" error
  token exists if
    token line_start token column_of show_excerpt

to line_start: ptr token -> ptr
  token .address while dup 1 - derefc '\n' !=
    1 -

# Counts characters, so it passes over the later bytes of each in UTF-8.
to column_of: ptr token -> int
  1 token line_start while dup token .address <
    dup byte_at 0xc0 and 0x80 != casti rot + swap 1 +
  drop

# Shows the source line with a caret under `column`. Tabs and other controls become spaces.
to show_excerpt: ptr line, int column -> void
  buffer excerpt LONGEST_EXCERPT
  0 while dup line + derefc '\n' != over LONGEST_EXCERPT < and
    dup line + byte_at ' ' casti max castc over excerpt + setc 1 +
  dup LONGEST_EXCERPT < if
    '\0' over excerpt + setc
    "  " error excerpt error "\n " error
    column while dup 0 >
      " " error 1 -
    drop "^\n" error
