import lib.std.argparse
import tests.boba.support.show

to show_value: ptr args, ptr name -> ptr
  name args args.kwargs + derefp dict_fetch arg.value + derefp dup NULL = if
    drop "not given"
  name puts " " puts say args

to start: ptr argv, int argc -> void
  argparse_init
  "input" ARG_TYPE_POSITIONAL "what to read" argparse_add_argument
  "--level" ARG_TYPE_OPTIONAL "how hard to try" argparse_add_argument
  "--fast" ARG_TYPE_FLAG "hurry" argparse_add_argument
  "--quiet" ARG_TYPE_FLAG "say less" argparse_add_argument
  argv argc argparse_parse_args
  "input" show_value "--level" show_value "--fast" show_value "--quiet" show_value
  args.posargs + derefp list.len + derefi show
