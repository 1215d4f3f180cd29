# Words that the tests share.
import lib.std

to item: int n -> void
  n puti " " puts

to show: int n -> void
  n puti "\n" puts

to flag: bool condition -> void
  condition if
    "T" puts
  else
    "F" puts

to say: ptr text -> void
  "<" puts text puts ">\n" puts

to end_line: -> void
  "\n" puts

# `n`, by a way that no optimiser can see through: a process's id is never negative.
to opaque: int n -> int
  const SYS_GETPID 39
  SYS_GETPID syscall 0 63 shr n +
