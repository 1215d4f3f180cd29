"""Failures around the compiler: each gets a message that names the cause, and leaves nothing."""

import os
import re
import resource
import shutil
import signal
import subprocess

import pytest

from samples import HELLO, assert_fails, assert_prints, each_language


@pytest.fixture
def hello(write):
    return write("hello.bob", HELLO["hello.bob"])


@pytest.mark.parametrize("command", ["run", "build"])
def test_fasm_is_missing(shell, hello, files, compiler, command):
    ran = shell(compiler, command, hello, env={"PATH": "/nonexistent", "FASM": ""})
    assert_fails(ran, "cannot find the assembler", "apt install fasm")
    assert files() == ["hello.bob"]


def test_fasm_is_found_through_its_variable(shell, hello, compiler, tmp_path):
    shutil.copy(shutil.which("fasm"), tmp_path / "my assembler")
    environment = {"PATH": "/nonexistent", "FASM": "./my assembler"}
    assert_prints(shell(compiler, hello, env=environment), "hello\n")


@pytest.mark.parametrize("value", ["/nonexistent/fasm", "./hello.bob", "/"])
def test_the_variable_names_no_assembler(shell, hello, value):
    assert_fails(shell("bob", hello, env={"FASM": value}), value, "FASM names no executable")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (b"\x7fELF\x02\x01\x01".ljust(200, b"\0"), "Exec format error"),
        (b"touch $TMPDIR/read-by-a-shell\n", "Exec format error"),
        (b"#!/nonexistent\n", "the interpreter that it names is missing"),
    ],
    ids=["foreign", "text", "script"],
)
def test_the_system_cannot_run_the_assembler(shell, hello, write, files, contents, cause):
    write("fasm", contents).chmod(0o755)
    assert_fails(shell("bob", hello, env={"FASM": "./fasm"}), "cannot run the assembler", cause)
    assert files() == ["fasm", "hello.bob"]


@pytest.mark.parametrize("ignored", ["", "CHLD", "PIPE,XFSZ,HUP"])
def test_ignored_signals_spare_the_build_and_pass_through(shell, write, ignored):
    text = 'import lib.std\nto start: -> void\n  "/proc/self/status" read_file puts\n'

    def dispositions(*command):
        ran = shell("env", *[f"--ignore-signal={ignored}"] * bool(ignored), *command)
        return re.search(r"SigBlk.*\nSigIgn.*", ran.stdout)[0]

    assert dispositions("bob", write("a.bb", text)) == dispositions("cat", "/proc/self/status")


@each_language
def test_compiling_in_little_address_space(shell, write, name):
    write(name, HELLO[name])
    assert_prints(shell("prlimit", "--as=120000000", "bob", name), "hello\n")


def test_too_few_descriptors_to_start_the_assembler(shell, hello, files):
    assert_fails(shell("prlimit", "--nofile=5", "bob", hello), "Too many open files", "ulimit")
    assert files() == ["hello.bob"]


def test_the_compiler_runs_out_of_memory(shell, write):
    write("a.bob", "print(1);" * 3_000_000)
    assert_fails(shell("prlimit", "--as=120000000", "bob", "check", "a.bob"), "Out of memory")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 'licence expired' >&2; exit 3", "failed: licence expired"),
        ("exit 3", "failed: exit status: 3"),
        ("exit 0", "it wrote no executable"),
        ("echo text >program", "it wrote no executable"),
        ("echo half >program; kill -KILL $$", "was killed by SIGKILL"),
        ("echo 'error: out of memory.'; exit 2", "too large for its memory"),
    ],
)
def test_fasm_fails(shell, hello, write, files, assembler, script, cause):
    previous = write("hello", "previous")
    assert_fails(shell("bob", "build", hello, env=assembler(script)), "the assembler", cause)
    assert previous.read_text() == "previous"
    assert files() == ["hello", "hello.bob"]


def test_assembly_that_fasm_rejects_is_kept_for_a_bug_report(shell, hello, assembler):
    spoil = assembler(f'echo nonsense >>program.asm; exec {shutil.which("fasm")} "$@"')
    ran = shell("bob", "build", hello, env=spoil)
    assert ran.returncode == 1
    assert "illegal instruction" in ran.stderr and "bug in the compiler" in ran.stderr
    with open(ran.stderr.split()[-1]) as kept:
        assert kept.read().endswith("nonsense\n")


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["process", "group"])
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_a_build(start, hello, files, assembler, tmp_path, send, sent):
    os.mkfifo(fifo := tmp_path / "fifo")
    slow = assembler(f"echo half >program; echo $$ >'{fifo}'; exec sleep 1000")
    process = start("bob", "build", hello, env=slow)
    assembler_id = int(fifo.read_text())
    send(process.pid, sent)
    assert process.wait() == -sent
    assert not os.path.exists(f"/proc/{assembler_id}")
    assert files() == ["fifo", "hello.bob"]


def test_builds_at_once_do_not_mix(shell, start, write, files):
    sources = [write(f"{n}.bob", f"print({n});").name for n in range(6)]
    builds = [start("bob", "build", source, "-o", "out") for source in sources]
    assert [(*build.communicate(), build.returncode) for build in builds] == [("", "", 0)] * 6
    assert int(shell("./out").stdout) in range(6)
    assert files() == [*sources, "out"]


def test_the_output_folder_is_read_only(unprivileged, write, files):
    write("locked/hello.bob", HELLO["hello.bob"]).parent.chmod(0o555)
    ran = unprivileged("bob", "build", "locked/hello.bob")
    assert_fails(ran, "cannot write locked/hello: Permission denied")
    assert_prints(unprivileged("bob", "run", "locked/hello.bob"), "hello\n")
    assert files() == ["locked", "locked/hello.bob"]


@pytest.mark.parametrize(
    ("output", "cause"),
    [("no/such", "No such file"), (".", "Is a directory"), ("/dev/full", "No space left")],
)
def test_the_output_cannot_be_written(shell, hello, files, output, cause):
    assert_fails(shell("bob", "build", hello, "-o", output), f"cannot write {output}: {cause}")
    assert files() == ["hello.bob"]


def test_the_disk_fills_under_the_output(with_disk, hello):
    script = "echo previous >disk/out; bob build hello.bob -o disk/out; ls -A disk; cat disk/out"
    ran = with_disk("size=8k", script)
    assert "cannot write disk/out: No space left on device" in ran.stderr
    assert ran.stdout == "out\nprevious\n"


def test_the_temporary_folder_is_full(with_disk, hello):
    ran = with_disk("size=8k", "TMPDIR=disk bob build hello.bob; echo $?; ls -A disk")
    assert "temporary folder disk: No space left" in ran.stderr and "TMPDIR" in ran.stderr
    assert ran.stdout == "1\n"


def test_the_temporary_folder_is_missing(shell, hello):
    ran = shell("bob", hello, env={"TMPDIR": "gone"})
    assert_fails(ran, "temporary folder gone: No such file", "TMPDIR")


def test_the_temporary_folder_does_not_allow_execution(with_disk, hello):
    assert_prints(with_disk("noexec", "TMPDIR=disk bob run hello.bob && ls -A disk"), "hello\n")


def test_a_limit_on_file_sizes(shell, hello, files):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    assert_fails(shell("bob", "build", hello, preexec_fn=limit), "File too large")
    assert files() == ["hello.bob"]


@each_language
@pytest.mark.parametrize("command", ["run", "build", "check"])
def test_the_source_is_no_source(unprivileged, write, tmp_path, name, command):
    assert_fails(unprivileged("bob", command, name), f"cannot read {name}: No such file")
    write(name, b"\x7fELF\x02\x01\x01" + bytes(100))
    assert_fails(unprivileged("bob", command, name), name, "binary executable")
    write(name, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    assert_fails(unprivileged("bob", command, name), f"{name} is not a text file")
    (tmp_path / name).chmod(0)
    assert_fails(unprivileged("bob", command, name), f"cannot read {name}: Permission denied")
    (tmp_path / name).unlink()
    (tmp_path / name).mkdir()
    assert_fails(unprivileged("bob", command, name), f"cannot read {name}: Is a directory")


@pytest.mark.parametrize(
    "command",
    [
        "bob hello.bob",
        "bob hello.kb",
        "bob hello.bb",
        "bob --interpret hello.bob",
        "bob build --emit ir hello.bob",
        "bob --help",
    ],
)
def test_standard_output_is_full(shell, write, command):
    for name, text in HELLO.items():
        write(name, text)
    with open("/dev/full", "w") as full:
        ran = shell(*command.split(), stdout=full)
    assert_fails(ran, "No space left on device")


def test_standard_error_is_full(shell, write):
    write("a.bob", "var = 1;")
    with open("/dev/full", "w") as full:
        assert shell("bob", "a.bob", stderr=full).returncode == 1


def test_the_standard_streams_are_closed(shell, hello):
    ran = shell("sh", "-c", "bob build hello.bob <&- >&- 2>&- && ./hello", stderr=subprocess.STDOUT)
    assert (ran.stdout, ran.returncode) == ("hello\n", 0)
