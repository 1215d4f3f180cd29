"""What crossing between compiled and evaluated code costs, and what errors show of it."""

import re

import pytest

from samples import PEAK, as_in_a_small_container, assert_fails, assert_prints, each_engine

CHECKED = {"BOB_LEAK_CHECK": "1"}


@pytest.mark.parametrize(
    ("step", "count"),
    [
        ('return eval("i - i + 1");', 1_000_000),
        ('return eval("i - " + (i - 1));', 200_000),
        ('return eval("var v" + i + " = func() { return v" + i + "; }; 1");', 100_000),
        ('return (eval)("func() { return 1 + 0 * " + i + "; }")();', 100_000),
    ],
    ids=["the same text", "new text", "new names in cycles", "new closures"],
)
@each_engine
def test_a_loop_of_evals_runs_in_constant_memory(shell, write, engine, step, count):
    # An unoptimised compiler interprets with an unoptimised front end.
    count = count // 5 if engine else count
    text = f"""{PEAK}
        func step(i) {{ {step} }}
        var total = 0;
        var before = peakKilobytes();
        for (var i = 0; i < {count}; i++) total += step(i);
        print([total, peakKilobytes() - before < 8000]);"""
    write("a.bob", text)
    assert_prints(shell("bob", "run", *engine, "a.bob", env=CHECKED), f"[{count}, true]\n")


def test_tail_calls_across_the_border_take_no_stack(shell, write):
    text = f"""{PEAK}
        func compiled(n) {{ return n == 0 ? "landed" : evaluated(n - 1, [n]); }}
        eval("func evaluated(n, extra) {{ return compiled(n); }}");
        var before = peakKilobytes();
        print([compiled(3000000), peakKilobytes() - before < 8000]);"""
    write("a.bob", text)
    assert_prints(shell("bob", "run", "a.bob", env=CHECKED), "[landed, true]\n")


WALK = """func NAME(node, n) {
    node["rest"] = {"rest": none};
    return n == 0 ? "landed" : OTHER(node["rest"], n - 1);
}"""


@pytest.mark.parametrize(
    "start",
    [
        "return compiled(list, 500000);",
        "return evaluated(list, 500000);",
        'return eval("evaluated")(list, 500000);',
    ],
)
@each_engine
def test_a_tail_call_keeps_nothing_of_its_caller_alive(shell, write, engine, start):
    compiled = WALK.replace("NAME", "compiled").replace("OTHER", "evaluated")
    evaluated = WALK.replace("NAME", "evaluated").replace("OTHER", "compiled")
    write("evaluated.bob", evaluated)
    text = f"""{PEAK} {compiled}
        eval(readFile("evaluated.bob"));
        func begin(list) {{ var alias = [list]; {start} }}
        var before = peakKilobytes();
        print([begin({{}}), peakKilobytes() - before < 8000]);"""
    write("a.bob", text)
    assert_prints(shell("bob", "run", *engine, "a.bob", env=CHECKED), "[landed, true]\n")


@pytest.mark.parametrize("callee", ["map", "[map][0]"])
@each_engine
def test_a_tail_call_of_a_built_in_keeps_no_local_alive(shell, write, engine, callee):
    text = f"""{PEAK} {WALK.replace("NAME", "walk").replace("OTHER", "walk")}
        eval("func begin(list) {{
            return {callee}([[list]], func(box) {{ return walk(pop(box), 500000); }});
        }}");
        var before = peakKilobytes();
        print([begin({{}}), peakKilobytes() - before < 8000]);"""
    write("a.bob", text)
    assert_prints(shell("bob", "run", *engine, "a.bob", env=CHECKED), "[[landed], true]\n")


def test_a_million_nested_calls_across_the_border(shell, write):
    text = """func compiled(n) { return n == 0 ? 0 : 1 + evaluated(n - 1); }
        eval("func evaluated(n) { return 1 + compiled(n - 1); }");
        print(compiled(1000000));
        compiled(-2);"""
    write("a.bob", text)
    ran = shell("bob", "run", "a.bob", preexec_fn=as_in_a_small_container)
    assert_fails(ran, "Stack overflow", "in compiled, at a.bob:1:", "in evaluated, at <eval>:1:")
    assert ran.stdout == "1000000\n"


@each_engine
def test_a_call_stack_interleaves_both_kinds_of_code(shell, write, engine):
    text = """func apply(f) { return map([1], f)[0]; }
func outer() {
    eval("func inner() {
        apply(func(n) { return n / 0; });
    }
    inner();");
}
outer();"""
    write("a.bob", text)
    ran = shell("bob", "run", *engine, "a.bob")
    assert_fails(ran, "DivisionByZeroError", "2 │         apply(func(n) { return n / 0; });")
    assert re.findall(r"= in (.*), at (.*):\d+", ran.stderr) == [
        ("anonymous", "<eval>:2"),
        ("apply", "a.bob:1"),
        ("inner", "<eval>:2"),
        ("eval", "<eval>:4"),
        ("outer", "a.bob:3"),
        ("the top level", "a.bob:8"),
    ]
