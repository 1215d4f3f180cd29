"""What people bring along from the original compiler and other languages, in both compilers."""

import pytest

from samples import assert_fails, assert_prints

ORIGINAL = "import lib.std.linux\nto puts: ptr text -> void\n  __get_arg 32 int drop\n"
PROGRAM = """import lib.std.list
import lib.mine
to start: -> void
  MINE 8 new_list list_append_int list_peek_int puti
"""


@pytest.mark.parametrize("folder", [".", "project"])
def test_the_original_library_gives_way_to_ours(shell, write, boba, folder):
    write(f"{folder}/lib/std.bb", ORIGINAL)
    for module in ("linux", "list", "core"):
        write(f"{folder}/lib/std/{module}.bb", "to f: -> void\n  __restore_frame\n")
    write(f"{folder}/lib/mine.bb", "import lib.std\nconst MINE 7\n")
    assert_prints(shell(boba, "--run", write(f"{folder}/a.bb", PROGRAM)), "7")


def test_any_other_library_nearby_is_taken(shell, write, boba):
    mentions = """# No __get_arg here.
to __get_args: -> int
  '"' "\\" __get_arg" strlen
to my__get_arg: -> int
  __get_args
"""
    write("lib/std.bb", mentions)
    write("a.bb", "import lib.std\nto start: -> int\n  my__get_arg\n")
    assert shell(boba, "--run", "a.bb").returncode == len('" __get_arg')


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("  1 2 == drop", "a single `=`"),
        ("  1 == 2", "a single `=`"),
        ("  1 2 <> drop", "`a b !=`"),
        ("  true false && drop", "`a b and`"),
        ("  1 2 << drop", "`n 3 shl`"),
        ("  null drop", "`NULL`"),
        ("// A comment", "starts with `#`"),
        ("def f:", "starts with `to`"),
    ],
)
def test_a_hint_shows_our_spelling(shell, write, boba, line, hint):
    write("a.bb", f"to start: -> void\n  0 drop\n{line}\n")
    assert_fails(shell(boba, "a.bb"), "a.bb:3:", "help: ", hint)
