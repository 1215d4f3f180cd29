"""Boba's limits from both sides, flat input, and files as people save them, in both compilers."""

import resource
import signal

import pytest

from samples import HELLO, as_in_a_small_container, assert_fails, assert_prints, each
from test_saved_files import LAST_LINE, OUTPUT, PATHS, PROGRAMS, WAYS_TO_SAVE_SOURCE
from test_source_limits import MOST_PARAMETERS, MOST_SOURCE_BYTES

MOST_NESTING = 500

# `one` is a 1 that the optimiser cannot see through.
HEADING = "import lib.std\nto one: -> int\n  39 syscall 0 0 > casti\n"
START = "to start: -> void\n"


@pytest.fixture
def run(shell, write, boba):
    def run_text(text, *, padded_to=0):
        write("a.bb", (HEADING + text).ljust(padded_to))
        return shell(boba, "--run", "a.bb", preexec_fn=as_in_a_small_container)

    return run_text


@pytest.mark.parametrize("opening", ["one 1 = if", "while dup 1 <"])
def test_nesting(run, opening):
    def program(depth):
        lines = "".join(f"{' ' * level}{opening}\n" for level in range(1, depth + 1))
        return f"{START} 0\n{lines}{' ' * depth} one +\n puti\n"

    assert_prints(run(program(MOST_NESTING)), "1")
    assert_fails(run(program(MOST_NESTING + 1)), f"nested more than {MOST_NESTING} deep")
    assert_fails(run(f"{START}  {'while ' * 100_000}"), f"nested more than {MOST_NESTING} deep")


def test_parameters(run):
    def program(count):
        function = f"to f: {each('int p#', count, ', ')} -> int\n  0 {each('p# # * + ', count)}\n"
        return f"{function}{START}  {each('# one * ', count)} f puti\n"

    assert_prints(run(program(MOST_PARAMETERS)), str(sum(n * n for n in range(MOST_PARAMETERS))))
    assert_fails(run(program(MOST_PARAMETERS + 1)), "at most 255 parameters")


def test_size_of_source(run):
    assert_prints(run(f"{START}  one puti\n", padded_to=MOST_SOURCE_BYTES), "1")
    assert_fails(run(f"{START}  one puti\n", padded_to=MOST_SOURCE_BYTES + 1), "64 MiB")


def test_size_of_buffers(run):
    def program(size):
        return f"buffer all {size}\n{START}  all {size} + one - one castc over setc derefi puti\n"

    assert_prints(run(program(1_499_990_000)), "1")
    assert_fails(run(program(1_500_000_001)), "a.bb:4:", "1500000000")


def test_depth_of_calls(run):
    def program(depth):
        down = "to down: int n -> int\n  n 0 = if\n    0\n  else\n    n one - down one +\n"
        return f"{down}{START}  {depth} down puti\n"

    assert_prints(run(program(1_000_000)), "1000000")
    ran = run(program(-1).replace("one", "1").replace("to 1:", "to one:"))
    assert_fails(ran, "Stack overflow\nTraceback:\n", "a.bb, line 8 in down")
    assert len(ran.stderr) < 5000


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
def test_the_stack_leaves_room_in_a_small_address_space(shell, write, boba, kind):
    def limit():
        resource.setrlimit(kind, (140 * 10**6, 140 * 10**6))

    down = "to down: int n -> int\n  n 0 > if\n    n one - down puti\n  n\n"
    write("a.bb", f"{HEADING}{down}{START}  50000000 malloc free 3 down drop\n")
    assert_prints(shell(boba, "a.bb"), "")
    assert_prints(shell("./a", preexec_fn=limit), "012")


def test_an_overflow_is_reported_although_the_parent_blocks_faults(shell, write, boba):
    def block():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGSEGV])

    write("a.bb", f"to down: -> int\n  down 1 +\n{START}  down drop\n")
    assert_prints(shell(boba, "a.bb"), "")
    assert_fails(shell("./a", preexec_fn=block), "Stack overflow")


def test_memory_runs_out(run):
    assert_fails(run(f"{START}  while true\n    100000000 malloc drop\n"), "Out of memory")


def chain(declaration, count):
    """`count` declarations, each of which has its number for `#` and the next one for `@`."""
    return "".join(declaration.replace("#", str(n)).replace("@", str(n + 1)) for n in range(count))


# Each gives a program and what it prints.
FLAT = {
    "elif chain": lambda: (
        f"{START}  9999 one * false if\n    0\n"
        + each("  elif dup # =\n    # puti 0\n", 10_000)
        + "  else\n    0\n",
        9999,
    ),
    "sum": lambda: (f"{START}  0 {'one + ' * 10_000} puti\n", 10_000),
    "deep stack": lambda: (f"{START}  {'one ' * 10_000} {'+ ' * 9999} puti\n", 10_000),
    "branches over a deep stack": lambda: (
        f"{START}  {'one ' * 2000}\n"
        + "  one 1 = if\n    1 +\n" * 2000
        + f"  {'+ ' * 1999} puti\n",
        4000,
    ),
    "loops": lambda: (
        f"{START}  0\n" + each("  while dup # <=\n    one +\n", 10_000) + "  puti\n",
        10_000,
    ),
    "lines": lambda: (f"{START}  0\n" + "  one +\n" * 100_000 + "  puti\n", 100_000),
    "functions": lambda: (
        each("to f#: int n -> int\n  n # +\n", 10_000)
        + f"{START}  one {each('f# ', 10_000)} puti\n",
        1 + sum(range(10_000)),
    ),
    "chain of inline functions": lambda: (
        chain("inline f#: -> int\n  f@ 1 +\n", 10_000)
        + f"inline f10000: -> int\n  one\n{START}  f0 puti\n",
        10_001,
    ),
    "inline functions that double": lambda: (
        chain("inline f#: int n -> int\n  n 0 > if\n    0 f@ 0 f@ +\n  else\n    one\n", 40)
        + f"inline f40: int n -> int\n  n\n{START}  one f0 puti\n",
        2,
    ),
    "chain of constants": lambda: (
        chain("const c# c@\n", 20_000) + f"const c20000 7\n{START}  c0 puti\n",
        7,
    ),
    "buffers": lambda: (
        each("buffer b# 8\n", 20_000)
        + START
        + each("  one b# seti\n", 20_000)
        + f"  0 {each('b# derefi + ', 20_000)} puti\n",
        20_000,
    ),
    "strings": lambda: (START + "  0\n" + each('  "#" strlen +\n', 10_000) + "  puti\n", 38_890),
    "long name": lambda: (
        f"to NAME1: int NAME2 -> int\n  NAME2\n{START}  one NAME1 puti\n".replace(
            "NAME", "n" * 4999
        ),
        1,
    ),
    "long string": lambda: (f'{START}  "{"xé" * 500_000}" strlen puti\n', 1_500_000),
}


@pytest.mark.parametrize("shape", FLAT)
def test_flat_input(run, shape):
    program, printed = FLAT[shape]()
    assert_prints(run(program), str(printed))


def test_a_long_chain_of_imports(run, write):
    for n in range(2000):
        write(f"m{n}.bb", f"import m{(n + 1) % 2000}\nconst c{n} {n}\n")
    assert_prints(run(f"import m0\n{START}  c1999 puti\n"), "1999")


@pytest.mark.parametrize("way", WAYS_TO_SAVE_SOURCE)
def test_any_way_of_saving_gives_the_same_result(shell, write, boba, way):
    write("a.bb", WAYS_TO_SAVE_SOURCE[way](PROGRAMS["a.bb"]))
    ran = shell(boba, "--run", "a.bb")
    assert ran.stdout == OUTPUT
    assert_fails(ran, LAST_LINE["a.bb"])


@pytest.mark.parametrize("stem", PATHS, ids=lambda stem: ascii(stem[:20]))
def test_any_path_may_import_and_shows_in_a_traceback(shell, write, tmp_path, boba, stem):
    write(f"{stem}.bb", "import beside\n").with_name("beside.bb").write_text(PROGRAMS["a.bb"])
    assert_prints(shell(boba, f"{stem}.bb"), "")
    ran = shell(tmp_path / stem)
    assert ran.stdout == OUTPUT
    assert_fails(ran, "beside.bb, line 7 ")


def test_other_bytes_in_a_string_are_kept(shell, write, boba):
    write("a.bb", HELLO["hello.bb"].encode().replace(b"hello", b"caf\xe9 \xff\x80"))
    assert_prints(shell(boba, "--run", "a.bb"), "caf\udce9 \udcff\udc80\n")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (f"{START}  “hello”\n".encode(), "curly quote"),
        (f"{START}  1\xa02\n".encode(), "non-breaking space"),
        (START.encode("utf-32"), "UTF-32"),
        (START.encode("utf-16")[:-1], "middle of a character"),
        (b"", "no `start`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(shell, write, boba, contents, cause):
    write("a.bb", contents)
    assert_fails(shell(boba, "a.bb"), "a.bb", cause)
