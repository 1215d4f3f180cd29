"""What the optimiser promises about the machine code of a Boba program."""

import re

import pytest

from samples import assert_prints


@pytest.fixture
def assembly(shell, write):
    """Of a program that gives what `body` makes of a number `n` and an address `p`."""

    def emit(body, declarations=""):
        write("a.bb", f"to start: ptr p, int n -> int\n  {body}\n{declarations}")
        emitted = shell("bob", "build", "--emit", "asm", "a.bb")
        assert (emitted.returncode, emitted.stderr) == (0, "")
        return emitted.stdout

    return emit


def test_shuffles_and_casts_cost_no_instructions(assembly):
    shuffled = "p derefi n 7 rot rot swap over drop dup drop castc casti -"
    assert assembly(shuffled) == assembly("n p derefi -")


@pytest.mark.parametrize("operator", ["/", "%"])
@pytest.mark.parametrize("divisor", ["2", "-8", "7", "-7", "1000000007", "0x100000001", "TEN"])
def test_division_by_a_constant_is_no_divide_instruction(assembly, divisor, operator):
    divides = re.compile(r"^\s*i?div\b", re.MULTILINE).search
    assert divides(assembly(f"p derefi n {operator}"))
    assert not divides(assembly(f"p derefi {divisor} {operator}", "const TEN 10\n"))


def test_unused_words_are_dropped(shell, write, tmp_path):
    def executable(declarations):
        write("a.bb", f"to start: -> int\n  0\n{declarations}")
        assert_prints(shell("boba", "a.bb"), "")
        return (tmp_path / "a").read_bytes()

    unused = 'import lib.std.argparse\nbuffer spare 99\nto unused: -> void\n  "text" puts\n'
    assert executable(unused) == executable("")
