# Files, processes and sockets, straight on Linux's system calls. Nothing is buffered.

const STDIN 0
const STDOUT 1
const STDERR 2

const SYS_READ 0
const SYS_WRITE 1
const SYS_OPEN 2
const SYS_CLOSE 3
const SYS_MMAP 9
const SYS_MUNMAP 11
const SYS_DUP2 33
const SYS_SOCKET 41
const SYS_ACCEPT 43
const SYS_BIND 49
const SYS_LISTEN 50
const SYS_FORK 57
const SYS_EXECVE 59
const SYS_EXIT 60
const SYS_WAIT4 61
const _SYS_PIPE2 293

const O_RDONLY 0
const O_WRONLY 1
const O_CREAT 64
const _O_TRUNC 512
const _O_CLOEXEC 0x80000
const _READ_WRITE_FOR_ALL 438  # 0666, which the umask narrows.

const PROT_READ 1
const PROT_WRITE 2
const MAP_PRIVATE 2
const MAP_ANONYMOUS 32

const AF_INET 2
const SOCK_STREAM 1
const INADDR_LOCAL 0x0100007f  # 127.0.0.1 in network order.
const PORT 6969
const sockaddr_in.sin_family 0
const sockaddr_in.sin_port 2
const sockaddr_in.sin_addr 4
const SOCKADDR_SIZE 16

# What a system call gives when a signal has cut it short.
const _INTERRUPTED -4

# Prints `message` and the call stack to standard error, and exits with 1.
to raise: ptr message -> void
  message traceback

# Raises `message` unless `condition` holds.
to assert: bool condition, ptr message -> void
  condition false = if
    message traceback

# Ends the program with `status`.
to exit: int status -> void
  status SYS_EXIT syscall 1

# Writes `text` to standard output, with no newline.
to puts: ptr text -> void
  STDOUT text write

# Writes `text` to standard error, with no newline.
to error: ptr text -> void
  STDERR text write

# Writes all of `text` to `fd`, however many calls that takes.
to write: int fd, ptr text -> void
  text text strlen while dup 0 >
    over over fd rot rot SYS_WRITE syscall 3
    dup 0 >= if
      rot over + rot rot -
    elif dup _INTERRUPTED =
      drop
    else
      fd STDERR != if
        "Cannot write to the file: " error
      strerror raise

# Reads up to `size` bytes from `fd`, and gives their number: 0 at the end.
to read: int fd, ptr into, int size -> int
  _INTERRUPTED while dup _INTERRUPTED =
    drop fd into size SYS_READ syscall 3
  dup 0 < if
    "Cannot read from the file: " error dup strerror raise

# Opens `path` to read it ('r'), or to write it afresh ('w'), and gives its descriptor.
to open: ptr path, char mode -> int
  mode 'r' = mode 'w' = or "The mode of open must be 'r' or 'w'" assert
  path mode 'r' = if
    O_RDONLY
  else
    O_WRONLY O_CREAT or _O_TRUNC or
  _READ_WRITE_FOR_ALL SYS_OPEN syscall 3
  dup 0 < if
    "Cannot open " error path error ": " error dup strerror raise

# Closes `fd`.
to close: int fd -> void
  fd SYS_CLOSE syscall 1
  dup 0 < over _INTERRUPTED != and if
    "Cannot close the file: " error dup strerror raise

# Runs the program `file` with the NULL-ended array `argv` and no environment, and waits for it.
to exec: ptr file, ptr argv -> void
  file argv false _run

# As `exec`, but drops the program's standard output.
to exec_silent: ptr file, ptr argv -> void
  file argv true _run

# The child reports a failure to start through a pipe, which a successful start closes.
to _run: ptr file, ptr argv, bool is_silent -> void
  buffer _run_pipe 8  # Two descriptors of 32 bits: the end to read, then the end to write.
  buffer _run_failure 8
  buffer _no_environment 8
  _run_pipe _O_CLOEXEC _SYS_PIPE2 syscall 2 0 = "Cannot make a pipe" assert
  SYS_FORK syscall 0
  dup 0 >= "Cannot start a process" assert
  dup 0 = if
    is_silent if
      "/dev/null" O_WRONLY _O_CLOEXEC or SYS_OPEN syscall 2 STDOUT SYS_DUP2 syscall 2 drop
    file argv _no_environment SYS_EXECVE syscall 3 _run_failure seti
    _run_pipe derefi 32 shr _run_failure 8 SYS_WRITE syscall 3 drop
    127 exit
  _run_pipe derefi 32 shr close
  _run_pipe derefi 0xffffffff and dup _run_failure 8 read swap close
  swap _wait 0 != if
    "Cannot run " error file error ": " error _run_failure derefi strerror raise

# Waits until `child` has ended.
to _wait: int child -> void
  _INTERRUPTED while dup _INTERRUPTED =
    drop child 0 0 0 SYS_WAIT4 syscall 4

# Says in words why a system call gave the negative `result`. The next call may overwrite the text.
to strerror: int result -> ptr
  result -2 = if
    "No such file or directory"
  elif result -8 =
    "Exec format error"
  elif result -9 =
    "Bad file descriptor"
  elif result -13 =
    "Permission denied"
  elif result -20 =
    "Not a directory"
  elif result -21 =
    "Is a directory"
  elif result -24 =
    "Too many open files"
  elif result -27 =
    "File too large"
  elif result -28 =
    "No space left on device"
  elif result -30 =
    "Read-only file system"
  elif result -32 =
    "Broken pipe"
  elif result -98 =
    "Address already in use"
  else
    "System error ...." 0 result - 4095 and itos
    over 13 + swap while over over derefc swap setc dup derefc '\0' !=
      1 + swap 1 + swap
    drop drop

# Makes a socket. Like the next three, it gives the system call's result, negative on failure.
to socket: int family, int kind, int protocol -> int
  family kind protocol SYS_SOCKET syscall 3

# Gives the socket `fd` the address of `size` bytes at `address`.
to bind: int fd, ptr address, int size -> int
  fd address size SYS_BIND syscall 3

# Lets up to `backlog` connections wait on the socket `fd`.
to listen: int fd, int backlog -> int
  fd backlog SYS_LISTEN syscall 2

# Waits for a connection to `fd`, and gives its descriptor. Both pointers may be NULL.
to accept: int fd, ptr address, ptr size -> int
  fd address size SYS_ACCEPT syscall 3

# The 16 bits of `port` in network order.
to htons: int port -> int
  port 255 and 8 shl port 8 shr 255 and or
