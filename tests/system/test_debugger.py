"""gdb on built executables: names always, and with `-g` breakpoints, files and lines."""

import re

import pytest

from samples import assert_prints

# In each, `outer` calls `inner` on line 7 and is called on line 11, and `inner` prints on line 3.
PROGRAMS = {
    "prog.bob": """\
// Prints its number, and gives it back.
func inner(n) {
    print(n);
    return n;
}
func outer(n) {
    return 1 + inner(n + 1);
}

var n = len(args());
print(outer(n));
""",
    "prog.bb": """\
import lib.std
to inner: int n -> int
  n puti "\\n" puts
  n

to outer: int n -> int
  n 1 + inner 1 +

to start: ptr argv, int argc -> void
  argc 1 -
  outer puti "\\n" puts
""",
}
PROGRAMS["prog.kb"] = (
    PROGRAMS["prog.bob"].replace("func", "fun").replace("print", "put").replace("args()", '""')
)

each_level = pytest.mark.parametrize("level", [[], ["-O0"]], ids=["optimised", "O0"])


@pytest.fixture
def gdb(shell, write):
    """Builds a program, and gives what gdb prints for the commands."""

    def debug(name, flags, *commands, text=None):
        write(name, text or PROGRAMS[name])
        assert_prints(shell("bob", "build", *flags, name, "-o", "prog"), "")
        options = [word for command in commands for word in ("-ex", command)]
        ran = shell("gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off", *options, "prog")
        assert ran.returncode == 0 and "DWARF" not in ran.stderr.upper(), ran.stderr
        return ran.stdout

    return debug


def frames_in(shown):
    frames = re.findall(r"(?m)^#\d+ +(?:0x\w+ in )?(\S+) \(\)(?: at (.+))?$", shown)
    return [(function, place) for function, place in frames if "adapter" not in function]


@each_level
@pytest.mark.parametrize("name", PROGRAMS)
def test_it_stops_at_a_line_and_shows_the_calls(gdb, name, level):
    shown = gdb(name, ["-g", *level], f"break {name}:3", "run", "backtrace", "delete", "continue")
    top = "start" if name == "prog.bb" else "top_level"
    calls = [("inner", f"{name}:3"), ("outer", f"{name}:7"), (top, f"{name}:11")]
    assert frames_in(shown)[:3] == calls
    before, after = shown.split(f"3\t{PROGRAMS[name].splitlines()[2]}\n")
    assert "\n1\n" not in before and "\n1\n2\n" in after and "exited normally" in after


def test_stepping_visits_each_line(gdb):
    commands = ["break prog.bob:10", "run", "next", *["step"] * 4, "next"]
    shown = gdb("prog.bob", ["-g", "-O0"], *commands)
    assert re.findall(r"(?m)^(\d+)\t", shown) == ["10", "11", "6", "7", "2", "3", "4"]


@each_level
def test_a_breakpoint_in_a_loop_is_met_on_each_pass(gdb, level):
    text = "var n = 5 + len(args());\nfor (var i = 0; i < n; i++) {\n  print(i);\n}\n"
    commands = ["break loop.bob:3", "ignore 1 100", "run", "info breakpoints"]
    assert "already hit 5 times" in gdb("loop.bob", ["-g", *level], *commands, text=text)


def test_a_backtrace_leads_out_of_the_runtime(gdb):
    commands = ["catch syscall write", "run", "backtrace"]
    text = 'func shout() {\n  printError("hey");\n}\nshout();\n'
    frames = frames_in(gdb("my café/a b.bob", ["-g"], *commands, text=text))
    assert frames[-2:] == [("shout", "my café/a b.bob:2"), ("top_level", "my café/a b.bob:4")]


def test_without_g_functions_still_have_names(gdb):
    frames = frames_in(gdb("prog.bob", ["-O0"], "break inner", "run", "backtrace"))
    assert frames[:3] == [("inner", ""), ("outer", ""), ("top_level", "")]
