"""Standard streams that are closed, full, non-blocking or abandoned by their reader."""

import contextlib
import os
import signal
import time

import pytest

from samples import HELLO, assert_fails, wait_until_blocked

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
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    filling = 0
    with contextlib.suppress(BlockingIOError):
        while True:
            filling += os.write(writer, bytes(4096))
    process = start(*words, **{stream: writer})
    os.close(writer)
    time.sleep(0.3)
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
        *(f"bob {name}" for name in HELLO),
        "bob --interpret hello.kb",
        "bob repl <hello.bob",
        "bob build --emit ir hello.bob -o /dev/stdout",
    ],
)
def test_printing_to_a_closed_stream_is_an_error(shell, command):
    ran = shell("sh", "-c", f"{command} >&-")
    assert "Bad file" in ran.stderr
    assert ran.returncode == 1 or "repl" in command


def test_source_from_a_closed_stream_is_an_error(shell):
    assert_fails(shell("sh", "-c", "bob - <&-"), "cannot read <stdin>: Bad file")


def test_source_from_a_non_blocking_pipe_is_awaited(start):
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    process = start("bob", "-", stdin=reader)
    os.close(reader)
    with open(writer, "w") as pipe:
        wait_until_blocked(process)
        pipe.write(HELLO["hello.bob"])
    assert process.communicate() == ("hello\n", "")
