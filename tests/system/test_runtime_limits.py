"""Deep calls, deep and cyclic data and large heaps in Bob and Koby, in 4 GB of address space."""

import pytest

from samples import PEAK, as_in_a_small_container, assert_fails, assert_prints, each, each_engine

CHAINS = {
    "arrays": "[chain]",
    "records": '{"next": chain}',
    "closures": "func(next) { return func() { return next; }; }(chain)",
}
ENDLESS = {
    "a.bob": "func f(n) { return 1 + f(n + 1); } f(0);",
    "a.kb": "fun f(n) { 1 + f(n + 1); } f(0);",
    "a.bb": "to f: int n -> int\n  n 1 + f n xor 3 /\nto start: -> int\n  0 f\n",
}


@pytest.fixture(params=["native", "eval"])
def command(request, write):
    """Saves a program, and gives the command that runs it: compiled, or interpreted by `eval`."""

    def save(text):
        write("a.bob", text)
        if request.param == "eval":
            return "bob", write("evaluate.bob", 'eval(readFile("a.bob"));').name
        return "bob", "a.bob"

    return save


@pytest.fixture
def run(command, shell):
    return lambda text: shell(*command(text), preexec_fn=as_in_a_small_container)


@pytest.fixture
def peak_megabytes(command, shell, tmp_path):
    """Runs a program, which must print `output`."""

    def measure(text, output):
        report = 'writeFile("peak", "" + peakKilobytes());'
        assert_prints(shell(*command(f"{text} {PEAK} {report}")), output)
        return int((tmp_path / "peak").read_text()) / 1000

    return measure


def test_peak_memory_is_the_programs_own(peak_megabytes):
    _held_by_pytest = b"x" * 60_000_000
    assert peak_megabytes("", "") < 50
    assert peak_megabytes('var text = "x" * 6e7; print(text[5e7]); text = none;', "x\n") > 50


def chain(link):
    return f"""func build() {{
        var chain = none;
        for (var i = 0; i < 3000000; i++) chain = {CHAINS[link]};
        return chain;
    }}"""


@pytest.mark.parametrize(
    "recursion",
    [
        "return 1 + depth(n - 1);",
        "return 1 + map([n - 1], depth)[0];",
        f"{each('var v# = n * #.5;', 20)} return 1 + depth(n - 1) + 0 * ({each('v#', 20, ' + ')});",
    ],
    ids=["direct", "through a built-in", "with large frames"],
)
def test_a_million_nested_calls(run, recursion):
    # A call through `map` nests twice.
    count = 500_000 if "map" in recursion else 1_000_000
    function = f"func depth(n) {{ if (n == 0) return 0; {recursion} }}"
    assert_prints(run(f"{function} print(depth({count}));"), f"{count}\n")


def test_a_million_nested_calls_from_a_loop_with_many_invariants(shell):
    additions = each("sum += x * #.5;", 500)
    text = f"""func f(n, x) {{
            var sum = 0;
            for (var i = 0; i < n && i < 1; i++) {{ sum = f(n - 1, x); {additions} }}
            return sum;
        }}
        print(f(999000, len(args()) + 0.5));"""
    assert_prints(shell("bob", "-e", text), f"{999_000 * 500**2 // 4}\n")


def test_a_million_nested_calls_beside_nested_loops_with_many_invariants(shell):
    loops = "".join(
        f"for (var i{depth} = 0; i{depth} < x; i{depth}++) {{"
        + each(f"sum += x * #.{depth}25 - #.{depth}25;", 120)
        for depth in range(5)
    )
    text = f"""func f(n, x) {{
            var sum = n > 0 ? 1 + f(n - 1, x) : 0;
            {loops} {"}" * 5}
            return sum;
        }}
        print(f(999000, len(args()) + 1));"""
    assert_prints(shell("bob", "-e", text), "999000\n")


@pytest.mark.parametrize("call", ["f(n + 1)", "map([n], f)[0]", 'eval("f(n)")'])
def test_endless_recursion_is_an_error(run, call):
    ran = run(f'func f(n) {{ return 1 + {call}; }}\nprint("before");\nf(0);')
    assert_fails(ran, "Stack overflow")
    assert ran.stdout == "before\n" and len(ran.stderr) < 5000


@pytest.mark.parametrize("option", ["--block-signal", "--ignore-signal"])
@pytest.mark.parametrize("name", ENDLESS)
def test_an_overflow_is_reported_whatever_the_parent_did_to_sigsegv(shell, write, name, option):
    assert_fails(shell("env", f"{option}=SEGV", "bob", write(name, ENDLESS[name])), "overflow")


def test_an_overflow_loses_nothing_that_was_printed(shell):
    text = 'func f(n) { print("x" * 40 + n); return 1 + f(n + 1); } f(0);'
    assert_prints(shell("bob", "build", "-", "-o", "a", stdin=text), "")
    ran = shell("prlimit", "--as=12000000", "./a")
    assert_fails(ran, "Stack overflow")
    numbers = [int(line[40:]) for line in ran.stdout.splitlines()]
    assert len(numbers) > 10_000 and numbers == list(range(len(numbers)))


@pytest.mark.parametrize("limit", ["--as=200000000", "--data=200000000"])
@pytest.mark.parametrize("mode", ["-O0", "--interpret"])
@pytest.mark.parametrize(
    "work",
    [
        'len("x" * (100000000 + len(args()))) / 100',
        'len(map(range(1000000), func(n) { return "x" * 40 + n; }))',
        "depth(1000000)",
        'eval("depth(1000000)")',
    ],
)
def test_the_heap_and_the_stack_share_a_small_address_space(shell, limit, mode, work):
    text = f"func depth(n) {{ return n == 0 ? 0 : 1 + depth(n - 1); }} print({work});"
    assert_prints(shell("prlimit", limit, "bob", mode, "-e", text), "1000000\n")


@pytest.mark.parametrize("mode", ["run", "-O0"])
@pytest.mark.parametrize("garbage, count", [("[i, 0]", 5_000_000), ("makeArray(20000, i)", 3000)])
def test_cycles_are_collected_before_the_stack_is_given_up(shell, mode, garbage, count):
    text = f"""
        func depth(n) {{ return n == 0 ? 0 : 1 + depth(n - 1); }}
        var live = makeArray(14000000, 0);
        for (var i = 0; i < {count}; i++) {{ var ring = {garbage}; ring[1] = ring; }}
        print(depth(200000) + len(live));"""
    assert_prints(shell("prlimit", "--as=300000000", "bob", mode, "-e", text), "14200000\n")


def test_a_string_that_dwindles_does_not_keep_its_buffer(shell):
    text = """
        func dwindled(n) {
            var s = (n + "a") * 1500000;
            while (len(s) > 600) { s = substring(s, 0, len(s) * 0.9); s += "."; }
            return s;
        }
        print(len(map(range(100), dwindled)));"""
    assert_prints(shell("prlimit", "--as=200000000", "bob", "-O0", "-e", text), "100\n")


@pytest.mark.parametrize("limit", ["--as=160000000", "--data=160000000"])
def test_a_boba_program_with_a_large_stack_has_room_for_its_heap(shell, write, limit):
    function = "to f: int n -> int\n  n 0 = if\n    0\n  else\n    n 1 - f 1 +\n"
    start = "to start: -> void\n  50000000 malloc drop 1000000 f puti\n"
    write("a.bb", f"import lib.std\n{function}{start}")
    assert_prints(shell("prlimit", limit, "bob", "-O0", "a.bb"), "1000000")


def test_an_overflow_is_reported_after_the_heap_took_part_of_the_stack(shell):
    text = 'var s = "x" * (150000000 + len(args())); func f() { return len(s) + f(); } f();'
    assert_fails(shell("prlimit", "--as=200000000", "bob", "-e", text), "Stack overflow")


@each_engine
def test_nested_calls_in_koby(shell, write, engine):
    function = "fun depth(n) { if (n == 0) 0; else 1 + depth(n - 1); }"
    write("a.kb", f"{function} put(depth(1000000)); put(depth(-1));")
    ran = shell("koby", "run", *engine, "a.kb", preexec_fn=as_in_a_small_container)
    assert_fails(ran, "Stack overflow", "a.kb:1:")
    assert ran.stdout == "1000000\n"


@pytest.mark.parametrize("link", CHAINS)
def test_freeing_a_deep_chain(run, link):
    assert_prints(run(chain(link) + "var a = build(); a = type(a); print(len(a) > 0);"), "true\n")


def test_collecting_a_long_cycle(run):
    text = """var first = []; var last = first;
        for (var i = 0; i < 3000000; i++) last = [last];
        push(first, last); first = none; last = none; print("dropped");"""
    assert_prints(run(text), "dropped\n")


@pytest.mark.parametrize(("link", "width"), [("arrays", 2), ("records", 10)])
def test_printing_a_deep_chain(run, link, width):
    ran = run(chain(link) + "print(len(toString(build())));")
    assert_prints(ran, f"{3_000_000 * width + len('none')}\n")


@pytest.mark.parametrize("link", ["arrays", "records"])
def test_comparing_deep_chains(run, link):
    assert_prints(run(chain(link) + "print(build() == build());"), "true\n")


def test_comparing_two_cycles(run):
    text = "func ring() { var a = [1]; push(a, a, a); return a; } print(ring() == ring());"
    assert_prints(run(text), "true\n")


@pytest.mark.parametrize(
    "garbage",
    [
        "var a = [i]; push(a, a); total += len(a) - 1;",
        'var a = {"peer": none}; a["peer"] = {"peer": a}; total += len(a);',
        "func again(n) { return n == 0 ? 1 : again(n - 1); } total += again(1);",
    ],
    ids=["arrays", "records", "closures"],
)
def test_garbage_cycles_are_collected(peak_megabytes, garbage):
    text = f"var total = 0; for (var i = 0; i < 2000000; i++) {{ {garbage} }} print(total);"
    assert peak_megabytes(text, "2000000\n") < 20


@pytest.mark.parametrize("append", ["PLACE += piece;", "PLACE = PLACE + piece;"])
@pytest.mark.parametrize("place", ["text", 'holder["text"]'])
def test_appending_to_a_string_is_linear(run, place, append):
    text = f"""var text = ""; var holder = {{"text": ""}}; var piece = "x" * (1 + len(args()));
        for (var i = 0; i < 10000000; i++) {append} print(len(PLACE));"""
    assert_prints(run(text.replace("PLACE", place)), "10000000\n")


@pytest.mark.parametrize(
    "step",
    [
        "text = i % 10 + (piece + text);",
        "text = piece + text + piece;",
        'holder["text"] = piece + (holder["text"] + piece);',
    ],
)
def test_prepending_to_a_string_is_linear(run, step):
    text = f"""var text = ""; var holder = {{"text": ""}}; var piece = "x" * (1 + len(args()));
        for (var i = 0; i < 2000000; i++) {step} print(len(text + holder["text"]));"""
    assert_prints(run(text), "4000000\n")


def test_prepending_to_an_array_is_linear(run):
    text = """var a = [];
        for (var i = 1; i <= 2000000; i++) { insert(a, 0, -i); if (i % 2 == 0) push(a, i); }
        print([len(a), a[0], a[1999999], a[2000000], a[2999999]]);"""
    assert_prints(run(text), "[3000000, -2000000, -1, 2, 2000000]\n")


def test_millions_of_keys_added_and_removed(run):
    text = """var d = {}; var total = 0;
        for (var i = 0; i < 2000000; i++) d["k" + i] = i;
        print(len(d));
        for (var i = 0; i < 2000000; i++) total += remove(d, "k" + i);
        print([len(d), total]);"""
    assert_prints(run(text), f"2000000\n[0, {sum(range(2_000_000))}]\n")


def test_a_dictionary_used_as_a_queue_stays_small(peak_megabytes):
    text = """var d = {};
        for (var i = 0; i < 2000000; i++) { d["k" + i] = i; remove(d, "k" + (i - 2)); }
        print(keys(d));"""
    assert peak_megabytes(text, "[k1999998, k1999999]\n") < 20


@pytest.mark.parametrize(
    "demand",
    ['"x" * 1e15', '"xy" * 1e300', "makeArray(1e15, 0)", "range(1e15)", '"x" * 4e9'],
)
def test_too_much_memory_at_once_is_an_error(run, demand):
    ran = run(f'print("before");\nprint(len({demand}));')
    assert_fails(ran, "Out of memory", ":2:")
    assert ran.stdout == "before\n"


def test_running_out_of_memory_by_degrees_is_an_error(shell, command):
    words = command('var kept = []; while (true) push(kept, "x" * 1000 + len(kept));')
    assert_fails(shell("prlimit", "--as=600000000", *words), "Out of memory")
