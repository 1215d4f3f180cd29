import lib.std

to start: -> void
  8 malloc dup free 100 malloc free free
