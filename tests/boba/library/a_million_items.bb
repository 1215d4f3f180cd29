# Quadratic time in any of these would run into the time limit.
import lib.std.dict
import lib.std.list
import lib.std.textbuffer
import tests.boba.support.show

const COUNT 1000000

to make_keys: -> ptr
  PTR_SIZE new_list 0 while dup COUNT <
    "key" over itos concat rot list_append_ptr swap 1 +
  drop

to index: ptr keys -> ptr
  new_dict 0 while dup COUNT <
    swap over dup keys list_fetch_ptr swap castp rot dict_insert swap 1 +
  drop

to total: ptr keys, ptr dict -> int
  0 0 while dup COUNT <
    swap over keys list_fetch_ptr dict dict_fetch casti + swap 1 +
  drop

to join_and_free: ptr keys -> ptr
  new_textbuffer while keys list.len + derefi 0 >
    keys list_pop_ptr swap over swap textbuffer_append swap free

to start: -> void
  make_keys dup dup index total show
  join_and_free dup textbuffer.len + derefi item textbuffer.content + strlen show
