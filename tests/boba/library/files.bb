import tests.boba.support.show

const SYS_MEMFD_CREATE 319

to start: -> void
  "/proc/self/fd/" "scratch" 0 SYS_MEMFD_CREATE syscall 2 itos concat
  dup 'w' open dup "a longer text" write close
  dup read_file say
  dup 'w' open dup "short" write close
  dup read_file say
  dup 'w' open 0 while dup 4096 <
    over "four" write 1 +
  drop close read_file strlen show
  "/dev/stdin" read_file say
