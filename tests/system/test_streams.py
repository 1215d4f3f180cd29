"""Standard streams that are closed, full, non-blocking or abandoned by their reader."""

import contextlib
import os
import signal
import socket
import subprocess
import sys

import pytest

from samples import HELLO, assert_fails, assert_prints, each_engine, full_pipe, wait_until_blocked

# Each command prints on the stream beside it.
PRINTERS = {
    "bob --help": "stdout",
    "koby --version": "stdout",
    "bob build --emit asm hello.bob": "stdout",
    "bob build hello.bb -o -": "stdout",
    "bob --fast": "stderr",
    "bob check wrong.kb": "stderr",
    "bob missing.bob": "stderr",
    "bob repl <wrong.kb": "stderr",
    "bob hello.bob": "stdout",
    "koby -O0 hello.kb": "stdout",
    "bob --interpret hello.bob": "stdout",
    "koby repl <hello.kb": "stdout",
    """bob -e 'eval("print(range(30000))");'""": "stdout",
    """bob -e 'writeFile("/dev/stdout", "x" * 100000);'""": "stdout",
    "bob -e 'printError(range(30000));'": "stderr",
    "bob --interpret -e 'printError(1);'": "stderr",
    "koby -e 'put(-nil);'": "stderr",
}


@pytest.fixture(autouse=True)
def programs(write):
    for name, text in HELLO.items():
        write(name, text)
    write("wrong.kb", "var = 1;\n")


@pytest.mark.parametrize("command", PRINTERS)
def test_a_full_non_blocking_pipe_gets_everything(shell, start, command):
    words, stream = ("sh", "-c", f"exec {command}"), PRINTERS[command]
    usual = shell(*words, encoding=None, errors=None, stdin=b"")
    reader, writer, filling = full_pipe()
    process = start(*words, **{stream: writer})
    os.close(writer)
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(0.3)
    with open(reader, "rb") as pipe:
        assert pipe.read()[filling:] == getattr(usual, stream) != b""
    assert process.wait() == usual.returncode


@pytest.mark.parametrize("command", PRINTERS)
@pytest.mark.parametrize("option", ["--default-signal", "--ignore-signal", "--block-signal"])
def test_a_closed_pipe_ends_it_quietly_by_sigpipe(shell, files, command, option):
    before = files()
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as closed:
        words = "bash", "-c", f"exec env {option}=PIPE {command}"
        ran = shell(*words, **{PRINTERS[command]: closed})
    assert ran.returncode == -signal.SIGPIPE
    assert not ran.stderr and files() == before


@pytest.mark.parametrize(
    "command",
    [
        *(command for command, stream in PRINTERS.items() if stream == "stdout"),
        "bob hello.bb",
        "bob build --emit ir hello.bob -o /dev/stdout",
    ],
)
def test_printing_to_a_closed_stream_is_an_error(shell, command):
    ran = shell("sh", "-c", f"{command} >&-")
    assert_fails(ran, "Bad file")


def test_source_from_a_closed_stream_is_an_error(shell):
    assert_fails(shell("sh", "-c", "bob - <&-"), "cannot read <stdin>: Bad file")
    assert_fails(shell("sh", "-c", "bob repl <&-"), "standard input: Bad file")


def test_source_from_a_non_blocking_pipe_is_awaited(start):
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    process = start("bob", "-", stdin=reader)
    os.close(reader)
    with open(writer, "w") as pipe:
        wait_until_blocked(process)
        pipe.write(HELLO["hello.bob"])
    assert process.communicate() == ("hello\n", "")


def test_the_repl_works_at_a_terminal_that_was_left_non_blocking(terminal):
    spoil = "import os; os.set_blocking(0, False); os.execlp('bob', 'bob')"
    child = terminal(sys.executable, "-c", spoil)
    child.expect_exact("> ")
    child.sendline("6 * 7")
    child.expect_exact("42")


@each_engine
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_failed_write_to_standard_error_is_an_error(shell, write, engine, redirection):
    write("a.bob", 'print("before"); printError("lost"); print("after");')
    ran = shell("sh", "-c", f"bob {' '.join(engine)} a.bob {redirection}")
    assert (ran.stdout, ran.returncode) == ("before\n", 1)


@each_engine
@pytest.mark.parametrize("read", ["readLine()", 'readFile("/dev/stdin")'])
def test_reading_a_closed_stream_is_an_error(shell, engine, read):
    ran = shell("bob", *engine, "-e", f"{read};", preexec_fn=lambda: os.close(0))
    assert_fails(ran, "Bad file descriptor")


@each_engine
def test_no_file_takes_the_place_of_a_closed_stream(start, tmp_path, engine):
    os.mkfifo(tmp_path / "fifo")
    text = 'writeFile("data", "x"); readFile("fifo");'
    process = start("sh", "-c", 'exec bob "$@" <&- >&- 2>&-', "sh", *engine, "-e", text)
    with open(tmp_path / "fifo", "w"):
        streams = [os.readlink(f"/proc/{process.pid}/fd/{number}") for number in range(3)]
    assert not any("fifo" in stream for stream in streams)
    assert (process.wait(), (tmp_path / "data").read_text()) == (0, "x")


@each_engine
@pytest.mark.parametrize("path", ["/dev/stdin", "/dev/fd/0"])
@pytest.mark.parametrize("read", ["readFile(PATH)", 'join(readLines(PATH), "\\n") + "\\n"'])
def test_a_program_reads_the_rest_of_a_non_blocking_socket(start, engine, path, read):
    text = f"print(readLine()); printRaw({read});".replace("PATH", f'"{path}"')
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.setblocking(False)
        process = start("bob", *engine, "-e", text, stdin=theirs)
        ours.sendall(b"one\ntwo\n")
        assert process.stdout.readline() == "one\n"
        wait_until_blocked(process)
        ours.sendall(b"three\n")
    assert process.communicate() == ("two\nthree\n", "")


@each_engine
@pytest.mark.parametrize("redirection", [">>", ">"])
def test_writing_to_a_stream_by_its_path_keeps_the_order(shell, write, engine, redirection):
    text = """print(1); appendFile("/dev/stdout", "2"); print(3); writeFile("link", "4");
        print(5); writeFile("/dev/stderr", "6"); print(7); appendFile("/dev/fd/9", "8");"""
    write("a.bob", text)
    log = write("log", "0")
    script = f"ln -s /dev/stdout link; bob {' '.join(engine)} a.bob {redirection}log 2>&1 9>&1"
    assert_prints(shell("sh", "-c", script), "")
    assert log.read_text() == "0" * (redirection == ">>") + "1\n23\n45\n67\n8"


def test_the_file_behind_standard_output_stays_behind_it(shell, write):
    write("a.bob", 'print(1); appendFile("log", "2"); print(3);')
    write("b.bob", 'printRaw(readFile("log")); writeFile("log", readFile("log") + 4); print(5);')
    ran = shell("sh", "-c", "bob a.bob >>log; bob b.bob >>log; cat log")
    assert_prints(ran, "1\n23\n" * 2 + "45\n")
