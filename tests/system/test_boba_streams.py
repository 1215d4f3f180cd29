"""Boba's library on streams that are full, empty, closed or interrupted, in both compilers."""

import os
import signal
import socket
import struct
import time
from pathlib import Path

import pytest

from samples import assert_fails, assert_prints, full_pipe, wait_until_blocked


@pytest.fixture
def build(shell, write, boba):
    """Makes an executable whose `start` has these lines."""

    def build_lines(*lines, declarations=""):
        body = "".join(f"  {line}\n" for line in lines)
        write("a.bb", f"import lib.std\nto start: -> void\n{body}{declarations}")
        assert_prints(shell(boba, "a.bb"), "")
        return "./a"

    return build_lines


def closing(*descriptors):
    return lambda: [os.close(descriptor) for descriptor in descriptors]


LONG_TEXT = "to long: -> ptr\n  200001 zalloc 0 while dup 200000 <\n"
LONG_TEXT += "    over over + 'x' swap setc 1 +\n  drop\n"


@pytest.mark.parametrize(
    ("stream", "words"),
    [("stdout", "long puts 7 puti"), ("stderr", "long error 7 errori"), ("stderr", "long raise")],
)
def test_a_full_pipe_that_does_not_block_gets_everything(shell, start, build, stream, words):
    program = build(words, declarations=LONG_TEXT)
    usual = shell(program)
    reader, writer, filling = full_pipe()
    process = start(program, **{stream: writer})
    os.close(writer)
    wait_until_blocked(process)
    with open(reader) as pipe:
        is_whole = pipe.read()[filling:] == getattr(usual, stream)
    assert is_whole and len(getattr(usual, stream)) > 200_000
    assert process.wait() == usual.returncode


@pytest.mark.parametrize(
    "words", ["9 zalloc STDIN over 8 read drop puts", '"/dev/stdin" read_file puts']
)
def test_reading_waits_for_a_socket_that_does_not_block(start, build, words):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.setblocking(False)
        process = start(build(words), stdin=theirs)
        wait_until_blocked(process)
        ours.sendall(b"late")
    assert process.communicate() == ("late", "")


def test_the_time_limit_of_a_socket_still_ends_a_read(start, build):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("qq", 0, 1000))
        process = start(build("STDIN 8 malloc 8 read drop"), stdin=theirs)
        assert process.wait() == 1
    assert "Resource temporarily unavailable" in process.stderr.read()


# Gives SIGUSR1 a handler that does nothing, and does not ask for calls to be restarted. The handler
# is `ret`, and the code after it returns from the signal.
HEED_SIGNAL = """to heed_signal: -> void
  buffer action 32
  0 4096 7 MAP_PRIVATE MAP_ANONYMOUS or -1 0 SYS_MMAP syscall 6 castp
  0x050f0000000fb8c3 over seti
  dup action setp 0x04000000 action 8 + seti 1 + action 16 + setp
  10 action NULL 8 13 syscall 4 drop
"""


def test_a_signal_cuts_no_call_short(start, build, tmp_path):
    def interrupt():
        wait_until_blocked(process)
        process.send_signal(signal.SIGUSR1)
        while "ShdPnd:\t0000000000000200" in Path(f"/proc/{process.pid}/status").read_text():
            time.sleep(0.005)

    os.mkfifo(tmp_path / "fifo")
    words = 'heed_signal "fifo" read_file puts long puts'
    process = start(build(words, declarations=HEED_SIGNAL + LONG_TEXT))
    interrupt()
    with open(os.open(tmp_path / "fifo", os.O_RDWR), "w") as fifo:
        interrupt()
        fifo.write("text")
    assert process.stdout.read(4) == "text"
    interrupt()
    interrupt()
    assert (len(process.stdout.read()), process.wait()) == (200_000, 0)


@pytest.mark.parametrize(("stream", "word"), [("stdout", "puts"), ("stderr", "error")])
def test_a_closed_pipe_ends_the_program_by_sigpipe(start, build, stream, word):
    process = start(build("while true", f'  "y" {word}'))
    getattr(process, stream).close()
    assert process.wait() == -signal.SIGPIPE


@pytest.mark.parametrize("opening", ["\"data\" 'w' open", "1 SOCK_STREAM 0 socket"])
def test_nothing_takes_the_place_of_a_stream_that_was_closed(shell, build, opening):
    ran = shell(build(f'{opening} errori " " error "lost" puts'), preexec_fn=closing(0, 1))
    assert_fails(ran, "3 Cannot write to the file: Bad file descriptor")


def test_a_program_may_replace_a_stream_itself(shell, build, tmp_path):
    assert_prints(shell(build("STDOUT close \"data\" 'w' open puti")), "")
    assert (tmp_path / "data").read_text() == "1"


def test_exec_with_closed_streams(shell, build):
    program = build(
        '"/bin/sh" 32 zalloc "sh" over setp "-c" over 8 + setp',
        '"echo dropped && echo written >&2" over 16 + setp exec_silent',
        '"gone" 8 zalloc exec_silent',
    )
    assert_fails(shell(program, preexec_fn=closing(0, 1)), "written\nCannot run gone: No such")


def test_opening_standard_output_keeps_what_it_holds(shell, build, write):
    program = build('"two " puts "/dev/stdout" \'w\' open dup "three " write close 4 puti')
    with (log := write("log", "one ")).open("a") as output:
        assert shell(program, stdout=output).returncode == 0
    assert log.read_text() == "one two three 4"
