# A compiler for Boba, written in Boba. It needs only fasm and the folder `lib`.
#
# It accepts the same programs as the compiler in Rust, and stops at the first error of any other,
# on the same line. It does not optimise, and it frees little, for its life is short.
import checker
import generator
import imports
import options
import output

to start: ptr argv, int argc -> int
  argv argc read_environment
  argv argc read_options
  source_path compile
  is_output_named not if
    output_path spare_other_file
  wants_assembly if
    dup source_path without_extension ".asm" concat save_text
  output_path assemble
  wants_run if
    output_path program_arguments become
  0

# The assembly for the program whose main file is at `path`.
to compile: ptr path -> ptr
  define_primitives
  path load_program
  dup declare_symbols
  dup check_functions
  main_file find_start generate
