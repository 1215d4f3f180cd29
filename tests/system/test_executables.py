"""What a built executable is, and how little it and the compiler need."""

import shutil
import struct

import pytest

import large_program
from samples import HELLO, assert_prints, each_language

PT_LOAD, PT_DYNAMIC, PT_INTERP = 1, 2, 3
WRITABLE_AND_EXECUTABLE = 0b011

PROGRAMS = {**HELLO, "eval.bob": 'var word = "hello"; eval("print(word)");\n'}
MOST_BYTES = {"hello.bob": 200_000, "hello.kb": 200_000, "hello.bb": 4_000, "eval.bob": 600_000}


def segments_of(executable):
    """The type and flags of each program header."""
    (offset,) = struct.unpack_from("<Q", executable, 32)
    size, count = struct.unpack_from("<HH", executable, 54)
    return [struct.unpack_from("<II", executable, offset + size * at) for at in range(count)]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_copy_of_bob_and_fasm_build_a_small_static_executable(
    shell, write, compiler, tmp_path, name
):
    tools = tmp_path / "tools"
    tools.mkdir()
    shutil.copy(compiler, tools)
    shutil.copy(shutil.which("fasm"), tools)
    source = write(name, PROGRAMS[name])
    built = shell("env", "-i", f"PATH={tools}", "bob", "build", name, "-o", "program")
    assert_prints(built, "")

    shutil.rmtree(tools)
    source.unlink()
    assert_prints(shell("env", "-i", "PATH=", "./program"), "hello\n")

    executable = (tmp_path / "program").read_bytes()
    assert len(executable) < MOST_BYTES[name]
    segments = segments_of(executable)
    assert PT_LOAD in dict(segments)
    for kind, flags in segments:
        assert kind not in (PT_DYNAMIC, PT_INTERP)
        assert flags & WRITABLE_AND_EXECUTABLE != WRITABLE_AND_EXECUTABLE


def test_only_a_program_that_mentions_eval_carries_the_front_end(shell, write, tmp_path):
    def carries_it(text):
        write("a.bob", text)
        assert_prints(shell("bob", "build", "a.bob"), "")
        return b"this comment is never closed" in (tmp_path / "a").read_bytes()

    assert carries_it(PROGRAMS["eval.bob"])
    assert not carries_it('print("eval"); // eval')


MENTIONS_OF_MATHS = {
    "number.bob": "print(exp(len(args())));",
    "unknown.bob": 'print(cos([0, "text"][len(args())]));',
    "value.bob": "print([exp, len][len(args())](0));",
    "global.bob": "var f = cos; func g() { f = len; } if (len(args()) > 0) g(); print(f(0));",
    "callback.bob": "print(map([0], cos)[0]);",
    "eval.bob": 'eval("print(co" + "s(0))");',
    "number.kb": "put(pow(now(), 0));",
    "value.kb": "var f = cos; if (now() < 0) { f = abs; } put(f(0));",
}


@pytest.mark.parametrize("flags", [[], ["-O0"]], ids=["optimised", "-O0"])
@pytest.mark.parametrize("name", MENTIONS_OF_MATHS)
def test_a_program_has_the_maths_however_it_reaches_them(shell, write, name, flags):
    write(name, MENTIONS_OF_MATHS[name])
    assert_prints(shell("bob", "run", *flags, name), "1\n")


@each_language
def test_other_programs_are_without_them(shell, write, tmp_path, name):
    write(name, HELLO[name])
    assert_prints(shell("bob", "build", name), "")
    assert b"bob_math_pow" not in (tmp_path / "hello").read_bytes()


@each_language
def test_the_same_source_and_path_give_the_same_bytes(shell, write, tmp_path, name):
    text = large_program.generate(500) if name == "hello.bob" else HELLO[name]
    for folder in ("here", "somewhere/else"):
        write(f"{folder}/{name}", text)
        assert_prints(shell("bob", "build", name, cwd=tmp_path / folder), "")
    here, elsewhere = (tmp_path / it / "hello" for it in ("here", "somewhere/else"))
    assert here.read_bytes() == elsewhere.read_bytes()


COUNT_DOWN = "to count: int n -> int\n  n 0 = if\n    0\n  else\n    n 1 - count 1 +\n"
STRIPPED_PROGRAMS = {
    **PROGRAMS,
    "error.bob": "func fail(n) { return n + none; }\nprint([fail(len(args()))]);\n",
    "maths.bob": 'if (exp(len(args())) == 1) print("hello");\n',
    "no_data.bb": "to start: -> int\n  7\n",
    "overflow.bb": f"{COUNT_DOWN}to start: -> int\n  -1 count\n",
}
STRIPPERS = [
    "strip program -o copy",
    "strip --strip-debug program -o copy",
    "install -s program copy",
    "objcopy program copy",
    "objcopy --only-keep-debug program debug && objcopy -S --add-gnu-debuglink=debug program copy",
]


@pytest.mark.parametrize("flags", [[], ["-g"]], ids=["plain", "-g"])
@pytest.mark.parametrize("name", STRIPPED_PROGRAMS)
def test_an_executable_does_the_same_once_it_is_stripped(shell, write, name, flags):
    def outcome(program):
        ran = shell(program)
        return ran.returncode, ran.stdout, ran.stderr

    write(name, STRIPPED_PROGRAMS[name])
    assert_prints(shell("bob", "build", *flags, name, "-o", "program"), "")
    before = outcome("./program")
    assert before[0] > 0 or before[1] == "hello\n"
    for command in STRIPPERS:
        assert_prints(shell("sh", "-c", command), "")
        assert outcome("./copy") == before, command
