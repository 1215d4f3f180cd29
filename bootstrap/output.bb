# Runs fasm, and writes results so that nobody ever sees half of one.
#
# Each result is made in a scratch folder beside its place, and then renamed. That is also what
# lets the compiler replace the executable that it is running from.
import imports

const O_TRUNC 512
const FOR_OWNER 448  # 0700
const READABLE 438  # 0666, which the umask narrows.
const RUNNABLE 511  # 0777

const SIGCHLD 17
const SIG_BLOCK 0
const SIG_SETMASK 2
const ENDING_SIGNALS 0x4007  # A bit each for SIGHUP, SIGINT, SIGQUIT and SIGTERM.
const FILE_SIZE_SIGNAL 0x1000000  # SIGXFSZ

buffer output.path 8
buffer output.scratch 8
buffer output.signals 8  # Those that were held back before we held more.

to save_text: ptr text, ptr path -> void
  path open_scratch
  text "result" READABLE write_scratch
  publish

# Only `-o` may replace a file that is no executable. Other obstacles are `open_scratch`'s to name.
to spare_other_file: ptr path -> void
  path identify exists path is_loaded not and if
    path read_raw 4 >= is_elf and not if
      NULL path " exists and is not an executable; name the output with `-o`" concat fail

# fasm keeps the mode of a file that is already there.
to assemble: ptr text, ptr path -> void
  find_fasm path open_scratch
  text "program.asm" READABLE write_scratch
  "" "result" RUNNABLE write_scratch
  "" "log" READABLE write_scratch
  text strlen run_fasm
  "result" in_scratch is_taken stat stat.size + derefi 0 > and not if
    "the assembler wrote no executable" give_up
  publish

# Becomes the program at `path`, so that streams, signals and the status need no forwarding.
to become: ptr path, ptr arguments -> void
  new_chain dup path append
  arguments .next over .next link.next + setp
  path swap execute strerror
  NULL "cannot run " path concat ": " concat rot concat fail

to find_fasm: -> ptr
  "FASM=" variable dup "" streq if
    drop "fasm"
  dup find_program exists not if
    NULL over "cannot find the assembler " swap quoted concat
    "; install it with `sudo apt install fasm`, or set FASM to its path" concat fail
  find_program

to run_fasm: ptr fasm, int size -> void
  buffer status 8
  buffer default_action 32
  buffer inherited_action 32
  # Where SIGCHLD is ignored, a child leaves no status to wait for.
  SIGCHLD default_action inherited_action 8 SYS_SIGACTION syscall 4 drop
  SYS_FORK syscall 0 checked dup 0 = if
    fasm size become_fasm
  status 0 NULL SYS_WAIT4 syscall 4 checked drop
  SIGCHLD inherited_action NULL 8 SYS_SIGACTION syscall 4 drop
  status derefi 0x7f and 0 != if
    fasm " was killed by signal " concat status derefi 0x7f and itos concat give_up
  status derefi 0 != if
    fasm "log" in_scratch read_file explain_failure give_up

to explain_failure: ptr fasm, ptr log -> ptr
  log while dup derefc '\0' != over "out of memory" startswith not and
    1 +
  derefc '\0' != if
    "the program is too large for the assembler's memory"
  else
    fasm " failed:\n" concat log concat

# fasm is a 32-bit program that takes all its memory at once. Pages that it never touches are free.
to become_fasm: ptr fasm, int size -> void
  const MOST_KILOBYTES 2000000
  release_signals
  output.scratch derefp SYS_CHDIR syscall 1 drop
  "log" O_WRONLY SYS_OPEN syscall 2
  dup STDOUT SYS_DUP2 syscall 2 drop STDERR SYS_DUP2 syscall 2 drop
  fasm new_chain dup fasm append
  dup "-m" append dup size 2 / 16384 + MOST_KILOBYTES min itos append
  dup "program.asm" append dup "result" append
  execute strerror error 127 exit

# Until the folder is gone again, the signals that would end the compiler have to wait.
to open_scratch: ptr path -> void
  buffer held_signals 8
  path output.path setp
  path is_loaded path dup without_extension strlen + ".bb" streq path is_taken and or if
    NULL "the output would overwrite the source file " path concat fail
  path is_taken path identify exists not and if
    NULL "cannot write " path concat ": it is not a regular file" concat fail
  ENDING_SIGNALS FILE_SIZE_SIGNAL or held_signals seti
  SIG_BLOCK held_signals output.signals 8 SYS_SIGPROCMASK syscall 4 drop
  path ".boba-" SYS_GETPID syscall 0 itos concat beside dup output.scratch setp
  FOR_OWNER SYS_MKDIR syscall 2 checked drop

to write_scratch: ptr text, ptr name, int mode -> void
  name in_scratch O_WRONLY O_CREAT or O_TRUNC or mode SYS_OPEN syscall 3 checked
  SYS_WRITE over text text strlen transfer checked drop
  SYS_CLOSE syscall 1 checked drop

to publish: -> void
  "result" in_scratch output.path derefp SYS_RENAME syscall 2 checked drop
  close_scratch

to close_scratch: -> void
  "program.asm\0result\0log\0" while dup derefc '\0' !=
    dup in_scratch SYS_UNLINK syscall 1 drop next_string
  output.scratch derefp SYS_RMDIR syscall 1 drop
  release_signals

to release_signals: -> void
  SIG_SETMASK output.signals NULL 8 SYS_SIGPROCMASK syscall 4 drop

to in_scratch: ptr name -> ptr
  output.scratch derefp name in_folder

# Passes on the result of a system call, unless it is an error.
to checked: int result -> int
  result 0 < if
    result strerror give_up
  result

# SIGXFSZ stays held back, or it would end the compiler before the message.
to give_up: ptr reason -> void
  output.signals derefi FILE_SIZE_SIGNAL or output.signals seti
  close_scratch
  NULL "cannot write " output.path derefp concat ": " concat reason concat fail
