# What the compiler needs from Linux beyond `lib.std`: the environment, paths and files.
import chain

const SYS_STAT 4
const SYS_SIGACTION 13
const SYS_SIGPROCMASK 14
const SYS_ACCESS 21
const SYS_GETPID 39
const SYS_GETCWD 79
const SYS_CHDIR 80
const SYS_RENAME 82
const SYS_MKDIR 83
const SYS_RMDIR 84
const SYS_UNLINK 87
const SYS_READLINK 89

const LONGEST_PATH 4096

buffer system.environment 8

# Linux puts the variables straight after the arguments, then the program's path and a NUL more.
to read_environment: ptr argv, int argc -> void
  new_chain dup system.environment setp
  argv argc while dup 0 >
    swap next_string swap 1 -
  drop while dup next_string derefc '\0' !=
    over over append next_string

# The value of a variable, or an empty string. `prefix` is its name and an equals sign.
to variable: ptr prefix -> ptr
  "" system.environment derefp while .next dup exists
    dup .item prefix startswith if
      swap drop dup .item prefix strlen + swap
  drop

# Replaces this process with the program at `path`. Gives the error if that fails.
to execute: ptr path, ptr arguments -> int
  path arguments to_array system.environment derefp to_array SYS_EXECVE syscall 3

# The items of `chain`, side by side and ended by NULL.
to to_array: ptr chain -> ptr
  0 chain while .next dup exists
    swap 1 + swap
  drop 1 + PTR_SIZE * zalloc
  dup chain while .next dup exists
    over over .item swap setp swap PTR_SIZE + swap
  drop drop

# The absolute path of the program that a shell would run for `name`, or NULL.
to find_program: ptr name -> ptr
  name '/' contains if
    name if_runnable
  else
    NULL "PATH=" variable ":" concat while over exists not over derefc '\0' != and
      swap drop dup ':' chop_first name in_folder if_runnable
      swap ':' chop_before
    drop

to if_runnable: ptr path -> ptr
  const X_OK 1
  buffer current_folder LONGEST_PATH
  path identify exists path X_OK SYS_ACCESS syscall 2 0 = and not if
    NULL
  elif path "/" startswith
    path
  else
    current_folder LONGEST_PATH SYS_GETCWD syscall 2 drop
    current_folder path in_folder

# The path of the running compiler, or an empty string where there is no /proc.
to own_path: -> ptr
  buffer own_path.text LONGEST_PATH
  "/proc/self/exe" own_path.text LONGEST_PATH SYS_READLINK syscall 3 drop
  own_path.text

to in_folder: ptr folder, ptr name -> ptr
  folder "" streq if
    name
  else
    folder "/" concat name concatfl

# The path of `name` in the folder that holds `path`.
to beside: ptr path, ptr name -> ptr
  path '/' contains if
    path '/' chop_after "/" concatfl name concatfl
  else
    name

to without_extension: ptr path -> ptr
  path '.' chop_after
  dup strlen path "" beside strlen <= if
    drop path

buffer stat 144
const stat.device 0
const stat.inode 8
const stat.mode 24
const stat.size 48
const S_IFMT 0xf000
const S_IFREG 0x8000

# Whether there is anything at `path`. If so, `stat` describes it.
to is_taken: ptr path -> bool
  path stat SYS_STAT syscall 2 0 =

# A name that is the same for every path to one file, or NULL if no regular file is there.
to identify: ptr path -> ptr
  path is_taken stat stat.mode + derefi S_IFMT and S_IFREG = and if
    stat stat.device + derefi itos ":" concat stat stat.inode + derefi itos concatfl
  else
    NULL

# Repeats SYS_READ or SYS_WRITE until `size` bytes have moved or the file ends. Gives the number of
# bytes, or the error.
to transfer: int call, int fd, ptr bytes, int size -> int
  0 1 while dup 0 >
    drop dup bytes + over size swap - fd rot rot call syscall 3
    swap over + swap
  dup 0 < if
    swap
  drop
