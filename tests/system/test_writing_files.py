"""`writeFile` and `appendFile`: a failure changes nothing, and a success only the contents."""

import os
import signal

import pytest

from samples import assert_fails, assert_prints, each_engine

# Each turns the file `data` into one of some kind, and `DESCRIBE` shows all that must stay.
KINDS = {
    "plain": "true",
    "private": "chmod 600 data",
    "executable": "chmod 2751 data",
    "another's": "chmod 666 data; chown 1:1 data 2>/dev/null; true",
    "symbolic link": "mkdir sub; mv data sub/real; ln -s real sub/link; ln -s sub/link data",
    "hard link": "ln data other",
    "in a read-only folder": "chmod 555 .",
}
# A file of this size is replaced by renaming, where that does not show.
LARGE = 2_000_000
DESCRIBE = "find . -printf '%p %y %m %U:%G %n\\n' | sort"
each_builtin = pytest.mark.parametrize("builtin", ["writeFile", "appendFile"])


@pytest.fixture
def build(shell):
    """Makes `./a`, so that limits apply to the program alone."""
    return lambda text: assert_prints(shell("bob", "build", "-", "-o", "a", stdin=text), "")


@each_builtin
@pytest.mark.parametrize("kind", KINDS)
def test_only_a_whole_write_changes_a_file(shell, unprivileged, build, write, builtin, kind):
    build(f'{builtin}("data", "n" * toNumber(args()[0]));')
    data = write("data", old := "o" * 5000)
    before = shell("sh", "-c", f"{KINDS[kind]}; {DESCRIBE}").stdout
    for size in (3000, 9000, LARGE):
        ran = unprivileged("prlimit", "--fsize=1024", "./a", str(size))
        assert_fails(ran, "Could not write file: data", "File too large")
        assert data.read_text() == old
    for size in (LARGE, 3, 0):
        assert_prints(unprivileged("./a", str(size)), "")
        old = old * (builtin == "appendFile") + "n" * size
        assert data.read_text() == old
    assert shell("sh", "-c", DESCRIBE).stdout == before


@each_builtin
@pytest.mark.parametrize("old", [None, "", "old"])
def test_a_write_that_stops_half_way_is_undone(shell, build, write, files, builtin, old):
    build(f'{builtin}("data", "x" * 100000);')
    data = None if old is None else write("data", old)
    assert_fails(shell("prlimit", "--fsize=50000", "./a"), "File too large")
    assert files() == ["a", *["data"] * bool(data)]
    assert data is None or data.read_text() == old


@pytest.mark.parametrize("link", ["true", "ln data other"])
@pytest.mark.parametrize("size", [100_000, LARGE])
def test_the_disk_fills(with_disk, build, link, size):
    build(f'writeFile("data", "x" * {size});')
    ran = with_disk("size=32k", f"cd disk; echo old >data; {link}; ../a; cat data; ls -A")
    assert "No space left on device" in ran.stderr
    assert ran.stdout.removesuffix("other\n") == "old\ndata\n"


def test_a_small_file_can_be_rewritten_on_a_full_disk(with_disk, build):
    build('writeFile("data", "new");')
    script = "cd disk; echo old >data; cat /dev/zero >filling 2>/dev/null; ../a; cat data"
    assert_prints(with_disk("size=32k", script), "new")


def test_a_file_that_is_a_mount_point(with_disk, build, write):
    build(f'writeFile("data", "n" * {LARGE});')
    write("data", "")
    ran = with_disk("rw", "echo old >disk/real; mount --bind disk/real data; ./a; cat disk/real")
    assert_prints(ran, "n" * LARGE)


def test_extended_attributes_stay(shell, write):
    try:
        os.setxattr(data := write("data", "old"), "user.note", b"kept")
    except OSError:
        pytest.skip("this file system has no extended attributes")
    assert_prints(shell("bob", "-e", f'writeFile("data", "n" * {LARGE});'), "")
    assert (data.stat().st_size, os.getxattr(data, "user.note")) == (LARGE, b"kept")


@each_builtin
def test_a_read_only_file_is_refused(unprivileged, write, builtin):
    (data := write("data", "old")).chmod(0o444)
    assert_fails(unprivileged("bob", "-e", f'{builtin}("data", "new");'), "Permission denied")
    assert data.read_text() == "old"


def test_a_link_to_nothing_gets_its_file(shell, tmp_path):
    (tmp_path / "link").symlink_to("target")
    assert_prints(shell("bob", "-e", 'writeFile("link", "new");'), "")
    assert (tmp_path / "target").read_text() == "new"


def test_a_named_pipe_stays_one(start, tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    process = start("bob", "-e", 'print("opening"); writeFile("fifo", "text");')
    assert process.stdout.readline() == "opening\n"
    assert (fifo.read_text(), process.wait(), fifo.is_fifo()) == ("text", 0, True)


@each_engine
@each_builtin
@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ('"/dev/full"', "No space left on device"),
        ('"."', "Is a directory"),
        ('""', "No such file"),
        ('"loop"', "Too many levels"),
        ('"x/" * 3000', "File name too long"),
        ('"a\\0b"', "Invalid argument"),
        ('"/dev/fd/77"', "Bad file descriptor"),
    ],
)
def test_a_path_that_cannot_be_written(shell, files, tmp_path, engine, builtin, path, cause):
    (tmp_path / "loop").symlink_to("loop")
    ran = shell("bob", *engine, "-e", f'{builtin}({path}, "text"); print("unreached");')
    assert_fails(ran, "Could not write file: ", cause, "<command line>:1:")
    assert (ran.stdout, files()) == ("", ["loop"])


@pytest.mark.parametrize("link", ["true", "ln data other"])
def test_a_signal_leaves_no_half_of_a_file(shell, start, build, write, files, link):
    build("""var texts = ["a" * 3000000, "b" * 2000000];
        for (var i = 0; ; i++) { writeFile("data", texts[i % 2]); printError(i); }""")
    data = write("data", "old")
    shell("sh", "-c", link)
    before, process = files(), start("./a")
    process.stderr.readline()
    process.terminate()
    assert (process.wait(), files()) == (-signal.SIGTERM, before)
    assert (len(set(text := data.read_text())), len(text) % 1_000_000) == (1, 0)
