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
const _SYS_POLL 7
const _SYS_FCNTL 72
const _SYS_PIPE2 293

const O_RDONLY 0
const O_WRONLY 1
const O_CREAT 64
const _O_TRUNC 512
const _O_NONBLOCK 0x800
const _O_CLOEXEC 0x80000
const _READ_WRITE_FOR_ALL 438  # 0666, which the umask narrows.

const _F_DUPFD 0
const _F_GETFL 3
const _F_DUPFD_CLOEXEC 1030
const _POLLIN 1
const _POLLOUT 4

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

# What a system call gives when a signal has cut it short, and when it would have had to wait.
const _INTERRUPTED -4
const _NOT_READY -11

buffer _is_given_up 3  # For each standard stream, whether the program has closed it itself.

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
    elif dup fd _POLLOUT _may_retry
      drop
    else
      fd STDERR != if
        "Cannot write to the file: " error
      strerror raise

# Reads up to `size` bytes from `fd`, and gives their number: 0 at the end.
to read: int fd, ptr into, int size -> int
  fd into size SYS_READ syscall 3 while dup fd _POLLIN _may_retry
    drop fd into size SYS_READ syscall 3
  dup 0 < if
    "Cannot read from the file: " error dup strerror raise

# Whether a call on `fd` that gave `result` is to be made again. If `fd` was not ready, this waits
# for `event` first. A descriptor that blocks says so only at a socket's time limit, which is final.
to _may_retry: int result, int fd, int event -> bool
  buffer _poll_request 8  # The descriptor in 32 bits, then the events in 16.
  result _NOT_READY = if
    fd _F_GETFL _SYS_FCNTL syscall 2 _O_NONBLOCK and 0 != dup if
      fd event 32 shl or _poll_request seti
      _poll_request 1 -1 _SYS_POLL syscall 3 drop
  else
    result _INTERRUPTED =

# Opens `path` to read it ('r'), or to write it afresh ('w'), and gives its descriptor.
to open: ptr path, char mode -> int
  mode 'r' = mode 'w' = or "The mode of open must be 'r' or 'w'" assert
  _INTERRUPTED while dup _INTERRUPTED =
    drop path mode _try_to_open
  _clear_of_streams dup 0 < if
    "Cannot open " error path error ": " error dup strerror raise

# A standard stream is copied: opening it anew would fail on a socket, and would truncate a log.
inline _try_to_open: ptr path, char mode -> int
  mode 'r' = path "/dev/stdin" _same_text and if
    STDIN _F_DUPFD 0 _SYS_FCNTL syscall 3
  elif mode 'r' =
    path O_RDONLY SYS_OPEN syscall 2
  elif path "/dev/stdout" _same_text
    STDOUT _F_DUPFD 0 _SYS_FCNTL syscall 3
  elif path "/dev/stderr" _same_text
    STDERR _F_DUPFD 0 _SYS_FCNTL syscall 3
  else
    path O_WRONLY O_CREAT or _O_TRUNC or _READ_WRITE_FOR_ALL SYS_OPEN syscall 3

# Passes on the `result` of a call that makes a descriptor. One that took the number of a stream
# which was closed from the start is moved, or it would get what `puts` writes. A program that
# closes a stream itself means to replace it.
to _clear_of_streams: int result -> int
  result dup _is_stream if
    result _is_given_up + derefb false = if
      _F_DUPFD _move_above_streams

# Whether `fd` is the number of a standard stream.
inline _is_stream: int fd -> bool
  fd STDIN >= fd STDERR <= and

# Copies `fd` by the `command` of fcntl, closes it, and gives the copy or the error.
to _move_above_streams: int fd, int command -> int
  fd command STDERR 1 + _SYS_FCNTL syscall 3
  fd SYS_CLOSE syscall 1 drop

# Closes `fd`.
to close: int fd -> void
  fd _is_stream if
    true fd _is_given_up + setb
  fd SYS_CLOSE syscall 1
  dup 0 < over _INTERRUPTED != and if
    "Cannot close the file: " error dup strerror raise

# Runs the program `file` with the NULL-ended array `argv` and no environment, and waits for it.
to exec: ptr file, ptr argv -> void
  file argv false _run

# As `exec`, but drops the program's standard output.
to exec_silent: ptr file, ptr argv -> void
  file argv true _run

# Makes the pipe through which the child reports a failure to start. A successful start closes it.
to _run: ptr file, ptr argv, bool is_silent -> void
  buffer _run_pipe 8  # Two descriptors of 32 bits: the end to read, then the end to write.
  _run_pipe _O_CLOEXEC _SYS_PIPE2 syscall 2 0 = "Cannot make a pipe" assert
  file argv is_silent
  _run_pipe derefi 0xffffffff and _pipe_end _run_pipe derefi 32 shr _pipe_end _run_reporting

# The end `fd` of a new pipe, moved if it has the number of a standard stream.
to _pipe_end: int fd -> int
  fd dup _is_stream if
    _F_DUPFD_CLOEXEC _move_above_streams
    dup 0 >= "Cannot make a pipe" assert

# Runs the program, given the two ends of that pipe.
to _run_reporting: ptr file, ptr argv, bool is_silent, int reader, int writer -> void
  buffer _run_failure 8
  buffer _no_environment 8
  SYS_FORK syscall 0
  dup 0 >= "Cannot start a process" assert
  dup 0 = if
    is_silent if
      _drop_output
    file argv _no_environment SYS_EXECVE syscall 3 _run_failure seti
    writer _run_failure 8 SYS_WRITE syscall 3 drop
    127 exit
  writer close
  reader _run_failure 8 read reader close
  swap _wait 0 != if
    "Cannot run " error file error ": " error _run_failure derefi strerror raise

# Sends standard output nowhere, even if it was closed.
to _drop_output: -> void
  "/dev/null" O_WRONLY SYS_OPEN syscall 2 dup STDOUT != if
    dup STDOUT SYS_DUP2 syscall 2 drop
    dup SYS_CLOSE syscall 1 drop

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
  elif result _NOT_READY =
    "Resource temporarily unavailable"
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
  family kind protocol SYS_SOCKET syscall 3 _clear_of_streams

# Gives the socket `fd` the address of `size` bytes at `address`.
to bind: int fd, ptr address, int size -> int
  fd address size SYS_BIND syscall 3

# Lets up to `backlog` connections wait on the socket `fd`.
to listen: int fd, int backlog -> int
  fd backlog SYS_LISTEN syscall 2

# Waits for a connection to `fd`, and gives its descriptor. Both pointers may be NULL.
to accept: int fd, ptr address, ptr size -> int
  fd address size SYS_ACCEPT syscall 3 _clear_of_streams

# The 16 bits of `port` in network order.
to htons: int port -> int
  port 255 and 8 shl port 8 shr 255 and or
