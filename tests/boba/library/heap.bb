import tests.boba.support.show

# Two blocks of a size do not overlap, the last freed comes back first, and `zalloc` clears it.
to is_sound: int size -> bool
  size malloc size malloc
  over over - dup size >= swap 0 size - <= or
  rot free swap
  'x' over setc 'x' over size + 1 - setc dup free
  size zalloc swap over = rot and swap
  dup casti 16 % 0 = over derefc '\0' = and swap size + 1 - derefc '\0' = and and

to start: -> void
  1 while dup 3000000 <
    dup is_sound over 1 + is_sound and flag 2 *
  end_line NULL free
