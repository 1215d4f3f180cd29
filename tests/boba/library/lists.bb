import lib.std.list
import tests.boba.support.show

to start: -> void
  0 INT_SIZE list_create 0 while dup 20 <
    dup dup * rot list_append_int swap 1 +
  drop dup list.len + derefi item 7 over list_fetch_int item dup list_peek_int show
  dup list_copy over over list_eq flag
  dup list_pop_int drop over over list_eq flag
  361 swap list_append_int list_eq flag end_line
  # The same bytes, or none, in items of another size.
  8 new_list 1 new_list list_eq flag 8 new_list 0 8 list_create list_eq flag
  "ab" 2 new_list list_append "a" 1 new_list list_append "b" swap list_append list_eq flag end_line
  "one" PTR_SIZE new_list list_append_ptr "two" swap list_append_ptr
  "t" "wo" concat over list_contains_string flag "three" over list_contains_string flag
  dup list_pop_ptr say list_peek_ptr say
  # An item of the list itself may be appended, even when that makes it grow.
  "ab" 1 3 list_create list_append dup list_peek swap list_append
  dup list_pop say list.len + derefi show
