import lib.std.textbuffer
import tests.boba.support.show

to describe: ptr text -> ptr
  text textbuffer.len + derefi item text textbuffer.content + say text

to start: -> void
  0 textbuffer_create describe
  "abc" swap textbuffer_append describe
  dup textbuffer.content + swap textbuffer_append
  dup textbuffer.content + swap textbuffer_append describe
  textbuffer_clear describe
  "z" swap textbuffer_append describe free
