"""The limits on Bob and Koby source, each from both sides, and flat input, which has none.

Every case runs as a Bob file, as text given to `eval` and, if Koby can say it, as a Koby file.
"""

import pytest

from samples import as_in_a_small_container, assert_fails, assert_prints, each

MOST_NESTING = 1000
MOST_PARAMETERS = 255
MOST_SOURCE_BYTES = 64 << 20


@pytest.fixture(params=["bob", "koby", "eval"])
def run(request, shell, write):
    """Runs a program, in which `one` is a 1 that the optimiser cannot see through."""

    def run_text(text, *, padded_to=0):
        text = f'var one = indexOf(toFixed(NOW(), 1), ".") > 0 and 1 or 2;\n{text}'
        if request.param == "koby":
            text = text.replace("func(", "->(").replace("func ", "fun ").replace("print(", "put(")
        text = text.replace("NOW", "now" if request.param == "koby" else "time")
        name = write("a.kb" if request.param == "koby" else "a.bob", text.ljust(padded_to)).name
        if request.param == "eval":
            name = write("evaluate.bob", 'eval(readFile("a.bob"));').name
        return shell("bob", "run", name, preexec_fn=as_in_a_small_container)

    return run_text


bob_only = pytest.mark.parametrize("run", ["bob", "eval"], indirect=True)

# Each gives a program that prints 1 from inside `depth` levels.
NESTINGS = {
    "parentheses": lambda depth: f"var a = {'(' * depth}one{')' * depth}; print(a);",
    "blocks": lambda depth: f"var a; {'{' * depth} a = one; {'}' * depth} print(a);",
    "ifs": lambda depth: f"var a; {'if (one) ' * depth} a = one; print(a);",
    "loops": lambda depth: f"var a = 0; {'while (a < 1) ' * depth} a = one; print(a);",
    "calls": lambda depth: f"var a = {'abs(' * depth}one{')' * depth}; print(a);",
    "prefix operators": lambda depth: f"var a = {'- ' * depth}one; print(abs(a));",
    "right operands": lambda depth: f"var a = {'one * (' * depth}one{')' * depth}; print(a);",
    "functions": lambda depth: (
        f"var a = {'func() { return ' * depth}one{'; }' * depth}; print(a{'()' * depth});"
    ),
}
BOB_NESTINGS = {
    "arrays": lambda depth: f"var a = {'[' * depth}one{']' * depth}; print(a{'[0]' * depth});",
    "dictionaries": lambda depth: "var a = " + '{"k": ' * depth + f"1{'}' * depth}; print(len(a));",
    "indexes": lambda depth: f"var t = [0, 1]; var a = {'t[' * depth}one{']' * depth}; print(a);",
}


def check_nesting(run, program):
    assert_prints(run(program(MOST_NESTING)), "1\n")
    for depth in (MOST_NESTING + 1, 100_000):
        ran = run(program(depth))
        assert_fails(ran, "nesting is too deep", str(MOST_NESTING))
        assert len(ran.stderr) < 5000


@pytest.mark.parametrize("shape", NESTINGS)
def test_nesting(run, shape):
    check_nesting(run, NESTINGS[shape])


@bob_only
@pytest.mark.parametrize("shape", BOB_NESTINGS)
def test_nesting_of_containers(run, shape):
    check_nesting(run, BOB_NESTINGS[shape])


def test_parameters_and_arguments(run):
    def program(parameters, arguments):
        function = f"func f({each('p#', parameters, ', ')}) {{ return {each('p#', 255, ' + ')}; }}"
        return f"{function} var g = one and f; print(g({each('# * one', arguments, ', ')}));"

    assert_prints(run(program(MOST_PARAMETERS, MOST_PARAMETERS)), f"{sum(range(255))}\n")
    assert_fails(run(program(MOST_PARAMETERS + 1, 1)), "255", "parameters")
    assert_fails(run(program(MOST_PARAMETERS, MOST_PARAMETERS + 1)), "255", "arguments")


def test_size_of_source(run):
    assert_prints(run("print(one);", padded_to=MOST_SOURCE_BYTES), "1\n")
    assert_fails(run("print(one);", padded_to=MOST_SOURCE_BYTES + 1), "64 MiB")


def test_an_endless_source_is_refused(shell):
    assert_fails(shell("bob", "run", "/dev/zero"), "64 MiB")


# Each gives a program and what it prints.
FLAT = {
    "else if chain": lambda: (
        f"var n = 9999 * one; {each('if (n == #) print(#);', 10_000, ' else ')}",
        9999,
    ),
    "sum": lambda: (f"print({each('one', 10_000, ' + ')});", 10_000),
    "and chain": lambda: (f"print({each('one < # + 2', 10_000, ' and ')});", "true"),
    "call chain": lambda: (f"func f() {{ return f; }} print(f{'()' * 10_000} == f);", "true"),
    "lines": lambda: ("var a = 0;\n" + "a = a + one;\n" * 100_000 + "print(a);", 100_000),
    "functions": lambda: (
        each("func f#(n) { return n + #; }\n", 10_000)
        + f"var a = one;\n{each('a = f#(a); ', 10_000)} print(a);",
        1 + sum(range(10_000)),
    ),
    "top-level variables": lambda: (
        each("var v# = # * one;\n", 20_000) + f"print({each('v#', 20_000, ' + ')});",
        sum(range(20_000)),
    ),
    "constants in a loop": lambda: (
        each('var v# = "v" + # * one;\n', 8000)
        + "func find(n) { for (var i = 0; i < n; i = i + 1) {"
        + each('if (v# == "v7999") print(#);\n', 8000)
        + "} } find(one); find(one - 1);",
        7999,
    ),
    "long name": lambda: (
        "func NAME1(NAME2) { return NAME2; } var NAME3 = NAME1(one); print(NAME3);".replace(
            "NAME", "n" * 4999
        ),
        1,
    ),
    "long string": lambda: (f'print(len("{"x" * 1_000_000}" + one));', 1_000_001),
}
BOB_FLAT = {
    "array literal": lambda: (
        f"var a = [{each('#', 100_000, ', ')}]; print(len(a) + a[99999 * one]);",
        199_999,
    ),
    "dictionary literal": lambda: (
        "var d = {" + each('"k#": #', 20_000, ", ") + '}; print(len(d) + d["k" + 19999 * one]);',
        39_999,
    ),
    "conditional chain": lambda: (
        f"var n = 9999 * one; print({each('n == # ? # : ', 10_000)} none);",
        9999,
    ),
}


@pytest.mark.parametrize("shape", FLAT)
def test_flat_input(run, shape):
    program, printed = FLAT[shape]()
    assert_prints(run(program), f"{printed}\n")


@bob_only
@pytest.mark.parametrize("shape", BOB_FLAT)
def test_flat_input_of_bob_alone(run, shape):
    program, printed = BOB_FLAT[shape]()
    assert_prints(run(program), f"{printed}\n")
