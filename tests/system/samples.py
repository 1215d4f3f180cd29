"""Small programs and assertions that several test files share."""

import contextlib
import os
import resource
import time
from pathlib import Path

import pytest

# Each prints "hello" and a newline.
HELLO = {
    "hello.bob": 'print("hello");\n',
    "hello.kb": 'put("hello");\n',
    "hello.bb": 'import lib.std\nto start: -> void\n  "hello\\n" puts\n',
}

# A program reads its own peak: the `ru_maxrss` of a child starts at the size of its parent, pytest.
PEAK = """func peakKilobytes() {
    var status = split(readFile("/proc/self/status"), "VmHWM:")[1];
    return toNumber(split(status, "kB")[0]);
}"""

each_language = pytest.mark.parametrize("name", HELLO)

# The two ways of running Bob and Koby share the runtime, but not how they start and end.
each_engine = pytest.mark.parametrize("engine", [[], ["--interpret"]], ids=["native", "interpret"])


def assert_prints(ran, output):
    assert (ran.stderr, ran.stdout, ran.returncode) == ("", output, 0)


def assert_fails(ran, *causes, status=1):
    """The command ended in an orderly way, with a message that holds each of `causes`."""
    assert ran.returncode == status, ran.stderr
    assert "internal compiler error" not in ran.stderr
    for cause in causes:
        assert cause in ran.stderr


def each(template, count, separator=""):
    """`count` copies of `template`, each with its number in place of `#`."""
    return separator.join(template.replace("#", str(number)) for number in range(count))


def full_pipe():
    """The ends of a full pipe that does not block, and how many bytes it holds."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    filling = 0
    with contextlib.suppress(BlockingIOError):
        while True:
            filling += os.write(writer, bytes(4096))
    return reader, writer, filling


def wait_until_blocked(process):
    """Returns once the process is asleep in a system call, or has ended."""
    status = Path(f"/proc/{process.pid}/stat")
    while status.read_text().rpartition(") ")[2][0] not in "SZ":
        time.sleep(0.01)


def as_in_a_small_container():
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 20, 1 << 20))
