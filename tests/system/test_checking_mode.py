"""`--checked` ends a program whose values are not what the optimiser believed."""

import struct

from samples import assert_prints

SOURCE = "var n = len(args()) > 0 ? 1234.5 : 7;\nprint(n);\n"


def test_a_false_belief_is_reported_with_its_place(shell, write, tmp_path):
    write("a.bob", SOURCE)
    assert_prints(shell("bob", "build", "--checked", "a.bob"), "")
    assert_prints(shell("./a", "x"), "1234.5\n")

    true, false = (struct.pack("<dd", 7, high) for high in (1234.5, 1000))
    executable = (tmp_path / "a").read_bytes()
    write("a", executable.replace(true, false))
    assert_prints(shell("./a"), "7\n")
    result = shell("./a", "x")
    assert (result.returncode, result.stdout) == (70, "")
    assert "expected number 7.0..1234.5, but found Fraction" in result.stderr
    assert "a.bob:" in result.stderr
    assert "this is a bug in the compiler" in result.stderr


def test_an_ordinary_build_has_no_checks(shell, write):
    write("a.bob", SOURCE)
    assert "bob_check" in shell("bob", "build", "--checked", "--emit", "ssa", "a.bob").stdout
    assert "bob_check" not in shell("bob", "build", "--emit", "ssa", "a.bob").stdout
