import lib.std.list

to start: -> int
  1 7 INT_SIZE new_list list_append_int list_fetch_int
