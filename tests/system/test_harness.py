"""The golden harness, test.py, on programs outside the checkout."""

import sys

import pytest

from samples import assert_fails

GOLDEN = (
    ":i argc 1\n:b arg0 5\nhello\n:b stdin 0\n\n"
    ":i returncode 0\n:b stdout 6\nhello\n\n:b stderr 0\n\n"
)


@pytest.fixture
def harness(shell, root, write):
    write("t/echo.bob", "print(args()[0] + input());")
    return lambda *words, **options: shell(sys.executable, root / "test.py", *words, **options)


def test_a_program_passes_in_each_of_its_modes(harness, write):
    write("t/echo.txt", GOLDEN)
    write("t/support/helper.bob", "not a test")
    for words, count in ((["t"], 1), (["run", "t/echo.bob"], 1), (["--all-modes", "t"], 4)):
        ran = harness(*words)
        assert (ran.stdout, ran.returncode) == (f"{count} passed, 0 failed\n", 0)


def test_a_failure_shows_a_diff(harness, write):
    write("t/echo.txt", GOLDEN.replace("6\nhello", "4\nbye").replace("code 0", "code 3"))
    ran = harness("t")
    assert "status 0, expected 3" in ran.stdout and "-bye\n+hello\n" in ran.stdout
    assert ran.stdout.endswith("\n0 passed, 1 failed\n") and ran.returncode == 1


@pytest.mark.parametrize(("golden", "cause"), [(None, "no echo.txt"), (GOLDEN[:-9], "malformed")])
def test_a_program_without_a_sound_golden_file_fails(harness, write, golden, cause):
    if golden:
        write("t/echo.txt", golden)
    ran = harness("t")
    assert cause in ran.stdout and ran.returncode == 1


def test_update_records_input_and_then_output(harness, tmp_path):
    assert harness("update", "input", "t/echo.bob", "hello").returncode == 0
    assert harness("update", "t").returncode == 0
    assert (tmp_path / "t/echo.txt").read_text() == GOLDEN

    harness("update", "input", "t/echo.bob", "hello", stdin=":i argc 9\n")
    assert harness("t").returncode == 1
    harness("update", "output", "t")
    assert ":b stdout 15\nhello:i argc 9\n" in (tmp_path / "t/echo.txt").read_text()
    assert harness("t").returncode == 0


def test_help_and_wrong_usage(harness):
    assert "./test.py update input FILE" in harness("help").stdout
    assert_fails(harness("nowhere"), "neither a program nor a folder", status=2)
    assert_fails(harness("--fast"), "unknown option", status=2)
