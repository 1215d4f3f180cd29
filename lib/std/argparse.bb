# Command-line arguments: declare those that the program takes, then parse what `start` was given.
import lib.std.list
import lib.std.dict

const ARG_TYPE_POSITIONAL 0
const ARG_TYPE_FLAG 1
const ARG_TYPE_OPTIONAL 2  # Takes a value.

# What `argparse_parse_args` gives.
const args.posargs 0  # A list of strings.
const args.kwargs 8  # A dictionary from each declared name to its record.
const args.filename 16
const _ARGS_SIZE 24

# The record of one argument.
const arg.type 0
const arg.value 8  # NULL when not given. A flag that was given has its own name.
const arg.description 16
const _arg.name 24
const _ARG_SIZE 32

buffer _declared_arguments 8  # A list of records.
buffer _program_name 8

# The text of argument `n` of the `argc` at `argv`. The program's name is argument 0.
to get_argument: ptr argv, int n, int argc -> ptr
  n 0 < n argc >= or if
    "There is no argument " n itos concat raise
  argv 0 while dup n <
    swap _next_argument swap 1 +
  drop

# Forgets all declared arguments.
to argparse_init: -> void
  _ARG_SIZE new_list _declared_arguments setp

# Declares an argument of the kind ARG_TYPE_POSITIONAL, ARG_TYPE_FLAG or ARG_TYPE_OPTIONAL.
to argparse_add_argument: ptr name, int kind, ptr help -> void
  buffer _new_argument _ARG_SIZE
  kind 0 >= kind ARG_TYPE_OPTIONAL <= and "Unknown kind of argument" assert
  kind _new_argument arg.type + seti
  help _new_argument arg.description + setp
  name _new_argument _arg.name + setp
  _new_argument _declared list_append _declared_arguments setp

# A new record of the arguments. If they ask for help or do not fit, prints the help and exits.
to argparse_parse_args: ptr argv, int argc -> ptr
  argv _program_name setp
  _ARGS_SIZE malloc
  argv over args.filename + setp
  PTR_SIZE new_list over args.posargs + setp
  _declared list_copy
  over over _index_by_name swap args.kwargs + setp
  over argv argc _parse_arguments
  over args.posargs + derefp _assign_positionals

# Prints how to use the program, and exits with 0.
to argparse_print_help: -> void
  "Usage: " puts
  _program_name derefp dup NULL = if
    drop "program"
  puts " [options]" puts
  0 while dup _declared list.len + derefi <
    dup _declared list_fetch dup _is_positional if
      " " puts dup _arg.name + derefp puts
    drop 1 +
  "\n\n" puts
  0 while dup _declared list.len + derefi <
    dup _declared list_fetch _describe_argument 1 +
  "-h, --help" "Show this help" _print_help_line
  0 exit

# The list of declared arguments.
to _declared: -> ptr
  _declared_arguments derefp NULL = if
    argparse_init
  _declared_arguments derefp

# The argument that follows `argument`.
inline _next_argument: ptr argument -> ptr
  argument argument strlen + 1 +

# Whether `record` is that of a positional argument.
inline _is_positional: ptr record -> bool
  record arg.type + derefi ARG_TYPE_POSITIONAL =

# A dictionary of the items of `records`.
to _index_by_name: ptr records -> ptr
  new_dict 0 while dup records list.len + derefi <
    swap over records list_fetch dup _arg.name + derefp swap rot dict_insert swap 1 +
  drop

# Sorts every argument but the program's name into `args`.
to _parse_arguments: ptr args, ptr argv, int argc -> void
  argv argc 1 - while dup 0 >
    swap _next_argument over 1 > over swap args _parse_argument if
      _next_argument swap 2 -
    else
      swap 1 -

# Sorts one argument into `args`, and tells whether it took the next as its value.
to _parse_argument: ptr text, bool has_next, ptr args -> bool
  text "-h" streq text "--help" streq or if
    argparse_print_help
  text args _find_option
  dup NULL = if
    text "-" startswith text "-" streq false = and if
      argparse_print_help
    text args args.posargs + derefp list_append_ptr args args.posargs + setp
    false
  elif dup arg.type + derefi ARG_TYPE_FLAG =
    text over arg.value + setp
    false
  else
    has_next false = if
      argparse_print_help
    text _next_argument over arg.value + setp
    true

# The record of the flag or the optional argument called `name`, or NULL.
to _find_option: ptr name, ptr args -> ptr
  name args args.kwargs + derefp dict_fetch
  dup NULL != if
    dup _is_positional if
      drop NULL

# Gives each positional argument in `records` its value. Their numbers must agree.
to _assign_positionals: ptr records, ptr values -> void
  0 0 while dup records list.len + derefi <
    swap over records list_fetch dup _is_positional if
      over values list.len + derefi = if
        argparse_print_help
      over values list_fetch_ptr swap arg.value + setp 1 +
    else
      drop
    swap 1 +
  drop values list.len + derefi != if
    argparse_print_help

# Prints the line of help for one argument.
to _describe_argument: ptr record -> void
  record _arg.name + derefp
  record arg.type + derefi ARG_TYPE_OPTIONAL = if
    " VALUE" concat
  record arg.description + derefp _print_help_line

# Prints `name`, and `help` in a column beside it.
to _print_help_line: ptr name, ptr help -> void
  "  " puts name puts "  " puts
  name strlen while dup 18 <
    " " puts 1 +
  help puts "\n" puts
