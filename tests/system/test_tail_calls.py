"""A call keeps nothing alive that the source has let go of."""

import resource

import pytest

from samples import PEAK, assert_prints

LAZY_LIST = """
func next(node) { node["rest"] = {"n": node["n"] + 1, "rest": none}; return node["rest"]; }
func first() { return {"n": 0, "rest": none}; }
"""
# The branch for a negative count keeps each function from being inlined.
WALKS = {
    "self": """
        func walk(node, n) {
            if (n < 0) return -walk(node, -n);
            return n == 0 ? node["n"] : walk(next(node), n - 1);
        }""",
    "mutual": """
        func walk(node, n) { return n < 0 ? -walk(node, -n) : step(node, n); }
        func step(node, n) { return n == 0 ? node["n"] : walk(next(node), n - 1); }""",
    "into a loop": """
        func walk(node, n) { return n < 0 ? -walk(node, -n) : loop(node, n); }
        func loop(node, n) {
            if (n < 0) return -loop(node, -n);
            for (; n > 0; n--) node = next(node);
            return node["n"];
        }""",
    "assigned by a closure": """
        func walk(node, n) {
            if (n < 0) return -walk(node, -n);
            var advance = func() { node = next(node); };
            for (; n > 0; n--) advance();
            return node["n"];
        }""",
    "through a closure": """
        func walk(node, n) {
            var rest = func() { return n == 0 ? node["n"] : walk(next(node), n - 1); };
            return [rest, len][len(args())]();
        }""",
}


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (200 * 10**6, 200 * 10**6))


@pytest.mark.parametrize("mode", [[], ["-O0"]], ids=["optimised", "-O0"])
@pytest.mark.parametrize("walk", WALKS)
def test_walking_a_lazy_list_takes_constant_memory(shell, write, walk, mode):
    write("a.bob", f"{LAZY_LIST}{WALKS[walk]}\nprint(walk(first(), 10000000));")
    assert_prints(shell("bob", "build", *mode, "a.bob"), "")
    assert_prints(shell("./a", preexec_fn=limit_memory), "10000000\n")


# Each level of the recursion holds 800 KB until its tail call.
HOLDERS = {
    "parameter": """
        func step(load, n) { if (len(load) == 0 || n == 0) return 0; return CALL; }
        func go(n) { return step(makeArray(100000, n), n); }""",
    "capture": """
        func make(load) { return func(n) { return len(load) == 0 || n == 0 ? 0 : CALL; }; }
        func go(n) { return make(makeArray(100000, n))(n); }""",
}
BUILTIN_CALLS = {
    "map": "map([n - 1], go)",
    "reduce": "reduce([n - 1], func(sum, m) { return go(m); }, 0)",
    "through a value": "[filter, map][len(args())]([n - 1], go)",
}


@pytest.mark.parametrize("mode", ["", "-O0", "--interpret"])
@pytest.mark.parametrize("call", BUILTIN_CALLS)
@pytest.mark.parametrize("holder", HOLDERS)
def test_a_tail_call_of_a_built_in_lets_go_too(shell, write, holder, call, mode):
    functions = HOLDERS[holder].replace("CALL", BUILTIN_CALLS[call])
    write("a.bob", f"{functions} go(500); {PEAK} print(peakKilobytes() < 50000);")
    assert_prints(shell("bob", "run", *mode.split(), "a.bob"), "true\n")
