import lib.std
import lib.std.lists

to start: -> int
  0
