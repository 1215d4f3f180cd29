"""The self-hosted Boba compiler: its fixed point, its command line and failures around it."""

import os
import resource
import shutil
import signal
from pathlib import Path

import pytest

from samples import HELLO, assert_fails, assert_prints
from test import ROOT

SHIPPED = (ROOT / "bootstrap/boba.asm").read_bytes()
PREVIOUS = "\x7fELF of the last build"
STALE = "bootstrap/boba.asm is out of date; run bootstrap/regenerate"


@pytest.fixture
def assembly(tmp_path):
    """Copies what bootstrapping needs to the test's folder, and gives the assembly there."""
    for folder in ("bootstrap", "lib"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path / "bootstrap/boba.asm"


@pytest.fixture
def hello(write):
    return write("hello.bb", HELLO["hello.bb"]).name


def assert_writes_the_shipped_assembly(shell, assembly, **options):
    assembly.unlink()
    assert_prints(shell("./boba", "--keep-assembly", "bootstrap/boba.bb", **options), "")
    is_as_shipped = assembly.read_bytes() == SHIPPED
    assert is_as_shipped, STALE


def test_fasm_alone_reaches_the_fixed_point(shell, assembly, tmp_path, tmp_path_factory):
    tools = tmp_path_factory.mktemp("tools")
    (tools / "fasm").symlink_to(shutil.which("fasm"))
    only_fasm = {"PATH": str(tools), "FASM": ""}
    assert shell("fasm", "bootstrap/boba.asm", "boba", env=only_fasm).returncode == 0
    compiler = tmp_path / "boba"
    compiler.chmod(0o755)
    first = compiler.read_bytes()
    for _ in range(3):
        replaced = compiler.stat().st_ino
        assert_prints(shell("./boba", "bootstrap/boba.bb", "-o", "boba", env=only_fasm), "")
        assert compiler.stat().st_ino != replaced
    assert_writes_the_shipped_assembly(shell, assembly, env=only_fasm)
    assert compiler.read_bytes() == first


@pytest.mark.parametrize("flags", [[], ["-O0"]], ids=["optimised", "-O0"])
def test_the_rust_compiler_reaches_the_same_fixed_point(shell, assembly, flags):
    assert_prints(shell("bob", "build", *flags, "bootstrap/boba.bb", "-o", "boba"), "")
    assert_writes_the_shipped_assembly(shell, assembly)


def test_regenerate_brings_in_a_change_to_the_generator(shell, assembly):
    generator = assembly.with_name("generator.bb")
    generator.write_text(generator.read_text().replace("Do not edit.", "Changed."))
    assert_prints(shell("bootstrap/regenerate"), "")
    assert assembly.read_bytes() == SHIPPED.replace(b"Do not edit.", b"Changed.")


def test_regenerate_keeps_the_assembly_when_the_sources_are_wrong(shell, assembly, files):
    with assembly.with_name("lexer.bb").open("a") as lexer:
        lexer.write("to broken: -> int\n  true\n")
    before = files()
    assert_fails(shell("bootstrap/regenerate"), "bootstrap/lexer.bb:")
    assert (assembly.read_bytes(), files()) == (SHIPPED, before)


def test_it_builds_beside_the_source(shell, self_hosted, write, files):
    write("src/hello.bb", HELLO["hello.bb"])
    assert_prints(shell(self_hosted, "src/hello.bb"), "")
    assert_prints(shell("src/hello"), "hello\n")
    assert_prints(shell(self_hosted, "--keep-assembly", "src/hello.bb", "-o", "other"), "")
    assert files() == ["other", "src", "src/hello", "src/hello.asm", "src/hello.bb"]
    assert shell("fasm", "src/hello.asm", "src/hello").returncode == 0
    assert_prints(shell("src/hello"), "hello\n")


def test_run_passes_arguments_input_and_status(shell, self_hosted, write):
    write(
        "a.bb",
        'import lib.std\nto start: ptr argv, int argc -> int\n  "/dev/stdin" read_file puts argc\n',
    )
    ran = shell(self_hosted, "--run", "a.bb", "-o", "", "--run", stdin="text")
    assert (ran.stdout, ran.stderr, ran.returncode) == ("text", "", 4)


@pytest.mark.parametrize("words", ["", "--fast hello.bb", "hello.bb -o", "hello.bb argument"])
def test_wrong_usage(shell, self_hosted, hello, files, words):
    assert_fails(shell(self_hosted, *words.split()), "usage: boba", status=2)
    assert files() == [hello]


def test_an_error_shows_its_place_and_keeps_the_executable(shell, self_hosted, write):
    previous = write("a", "previous")
    write("a.bb", 'to start: -> int\n\t"é" 1 *\n')
    ran = shell(self_hosted, "a.bb")
    assert (ran.returncode, previous.read_text()) == (1, "previous")
    assert ran.stderr.splitlines() == [
        "a.bb:2:8: error: `*` needs [int int], but the stack holds [ptr int]",
        '   "é" 1 *',
        "         ^",
    ]


@pytest.mark.parametrize("words", ["hello.bb -o hello.bb", "hello.bb -o link", "bare"])
def test_the_source_is_never_overwritten(shell, self_hosted, hello, write, tmp_path, words):
    bare = write("bare", HELLO[hello])
    (tmp_path / "link").symlink_to(hello)
    assert_fails(shell(self_hosted, *words.split()), "would overwrite the source")
    assert bare.read_text() == (tmp_path / hello).read_text() == HELLO[hello]


def test_only_a_named_output_replaces_what_is_no_executable(shell, self_hosted, hello, write):
    notes = write("hello", "Buy milk.\n")
    assert_fails(shell(self_hosted, hello), "hello exists and is not an executable")
    assert notes.read_text() == "Buy milk.\n"
    assert_prints(shell(self_hosted, hello, "-o", "hello"), "")
    assert_prints(shell(self_hosted, "--run", hello), "hello\n")


def test_executables_survive_stripping(shell, self_hosted, write):
    write("a.bb", 'import lib.std\nto start: -> void\n  "a" "b" concat raise\n')
    assert_prints(shell(self_hosted, "a.bb"), "")
    assert_prints(shell("install", "-s", "a", "installed"), "")
    assert_prints(shell("strip", "a"), "")
    for program in ("./a", "./installed"):
        assert_fails(shell(program), "ab\nTraceback:\n", "a.bb, line 3 in start")


def test_the_parent_ignores_sigchld(shell, self_hosted, hello):
    def ignore():
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)

    assert_prints(shell(self_hosted, "--run", hello, preexec_fn=ignore), "hello\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("gone.bb", "cannot read gone.bb: No such file"),
        (". -o out", "cannot read .: Is a directory"),
        ("/bin/sh -o out", "binary executable"),
        ("/dev/zero -o out", "64 MiB"),
        ("hello.bb -o no/such", "cannot write no/such: No such file"),
        ("hello.bb -o .", "not a regular file"),
    ],
)
def test_a_path_does_not_serve(shell, self_hosted, hello, files, words, cause):
    assert_fails(shell(self_hosted, *words.split()), cause)
    assert files() == [hello]


def test_the_library_is_missing(shell, self_hosted, hello, tmp_path):
    (tmp_path / "far/away").mkdir(parents=True)
    assert_fails(shell(shutil.copy(self_hosted, tmp_path / "far/away"), hello), "lib/std.bb")


def test_fasm_is_missing(shell, self_hosted, hello):
    ran = shell(self_hosted, hello, env={"PATH": "/nonexistent", "FASM": ""})
    assert_fails(ran, "cannot find the assembler", "apt install fasm")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 'licence expired' >&2; exit 3", "licence expired"),
        ("echo half >result; kill -KILL $$", "killed by signal 9"),
        ("exit 0", "wrote no executable"),
        ("echo 'error: out of memory.'; exit 2", "too large"),
    ],
)
def test_fasm_fails(shell, self_hosted, hello, write, files, assembler, script, cause):
    previous = write("hello", PREVIOUS)
    assert_fails(shell(self_hosted, hello, env=assembler(script)), cause)
    assert (previous.read_text(), files()) == (PREVIOUS, ["hello", hello])


def test_a_limit_on_file_sizes(shell, self_hosted, hello, files):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    assert_fails(shell(self_hosted, hello, preexec_fn=limit), "File too large")
    assert files() == [hello]


def test_ctrl_c_during_a_build(start, self_hosted, hello, files, assembler, tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    slow = assembler(f"echo half >result; echo $$ >'{fifo}'; exec sleep 1000")
    process = start(self_hosted, hello, env=slow)
    assembler_process = Path("/proc", fifo.read_text().strip())
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait() == -signal.SIGINT
    assert not assembler_process.exists()
    assert files() == ["fifo", hello]


def test_builds_at_once_do_not_mix(shell, start, self_hosted, write, files):
    sources = [write(f"{n}.bb", f"to start: -> int\n  {n}\n").name for n in range(6)]
    builds = [start(self_hosted, source, "-o", "out") for source in sources]
    assert [build.wait() for build in builds] == [0] * 6
    assert shell("./out").returncode in range(6)
    assert files() == [*sources, "out"]
