import tests.boba.support.show

to start: -> void
  buffer line 8
  "a" puts STDOUT "bc" 1 SYS_WRITE syscall 3 "c\n" puts show
  line derefc casti item STDIN line 3 SYS_READ syscall 3 item line derefc casti show
  -1 SYS_CLOSE syscall 1 show
  NULL 4096 PROT_READ PROT_WRITE or MAP_PRIVATE MAP_ANONYMOUS or -1 0 SYS_MMAP syscall 6 castp
  42 over 4088 + seti dup 4088 + derefi item 4096 SYS_MUNMAP syscall 2 show
