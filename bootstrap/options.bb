# The command line.
import report
import system

buffer options.source 8
buffer options.output 8
buffer options.arguments 8  # A chain of those for the program.
buffer options.run 1
buffer options.keep_assembly 1

inline source_path: -> ptr
  options.source derefp

to output_path: -> ptr
  options.output derefp dup exists not if
    drop source_path without_extension

inline is_output_named: -> bool
  options.output derefp exists

inline program_arguments: -> ptr
  options.arguments derefp

inline wants_run: -> bool
  options.run derefb

inline wants_assembly: -> bool
  options.keep_assembly derefb

to read_options: ptr argv, int argc -> void
  new_chain options.arguments setp
  argv next_string argc 1 - while dup 0 >
    over over read_option while dup 0 >
      rot next_string rot 1 - rot 1 -
    drop
  source_path exists not if
    "no file to compile" refuse_usage

# Reads the first of `count` words, and gives how many it took.
to read_option: ptr word, int count -> int
  wants_run source_path exists and if
    program_arguments word append 1
  elif word "--run" streq
    true options.run setb 1
  elif word "--keep-assembly" streq
    true options.keep_assembly setb 1
  elif word "-o" streq
    count 1 = if
      "`-o` needs a path" refuse_usage
    word next_string options.output setp 2
  elif word "-h" streq word "--help" streq or
    usage puts 0 exit 1
  elif word "-" startswith
    "unknown option " word quoted concat refuse_usage 1
  elif source_path exists
    word quoted " is an argument for the program: add --run" concat refuse_usage 1
  else
    word options.source setp 1

to usage: -> ptr
  "usage: boba [--run] [--keep-assembly] [-o OUT] FILE.bb [ARG...]\n"
  "  --run            run the executable once it is built, with the ARGs\n" concat
  "  --keep-assembly  leave the assembly in FILE.asm\n" concat
  "  -o OUT           where to write; by default, FILE without its extension\n" concat

to refuse_usage: ptr message -> void
  NULL "error: " message report
  usage error 2 exit
