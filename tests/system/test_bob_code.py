"""What the optimiser promises about the code of a Bob program."""

import re

import pytest

from samples import assert_prints


@pytest.fixture
def emit(shell, write):
    def run(stage, source):
        write("a.bob", source)
        emitted = shell("bob", "build", "--emit", stage, "a.bob")
        assert (emitted.returncode, emitted.stderr) == (0, "")
        return emitted.stdout

    return run


def loops(assembly):
    """The mnemonics from each label to the first jump back to it."""
    found = re.finditer(r"^(\.b\d+):\n(?=(.*?\tj\w+ (?:near )?\1)\n)", assembly, re.M | re.S)
    return [re.findall(r"^\t(\w+)", loop[2], re.M) for loop in found]


def test_mandelbrots_inner_loop_is_arithmetic_alone(emit, root):
    assembly = emit("asm", (root / "bench/bob/mandelbrot.bob").read_text())
    inner = min((loop for loop in loops(assembly) if "mulsd" in loop), key=len)
    arithmetic = {"movaps", "addsd", "subsd", "mulsd", "ucomisd", "lea", "cmp", "mov"}
    assert {it for it in inner if not it.startswith("j")} <= arithmetic
    assert inner.count("cmp") == 1


def test_a_string_in_one_array_costs_another_nothing(emit):
    ssa = emit(
        "ssa",
        """
        var odd = [1, "two", {"three": func() {}}];
        var numbers = range(100);
        func total() { return reduce(numbers, func(sum, n) { return sum + n / 3; }, 0); }
        print([odd, total()]);
        """,
    )
    assert "float.add" in ssa
    assert "is." not in ssa


def test_a_large_table_of_records_keeps_its_types(emit):
    rows = ", ".join(f'{{"id": {n}, "sizes": [{n}.5]}}' for n in range(200))
    ssa = emit("ssa", f'var rows = [{rows}]; print(rows[random()]["sizes"][0] * 2);')
    assert "float.multiply" in ssa
    assert "is." not in ssa


def test_vectors_that_do_not_escape_are_not_allocated(emit):
    ssa = emit(
        "ssa",
        """
        func add(a, b) { return {"x": a["x"] + b["x"], "y": a["y"] + b["y"]}; }
        var at = {"x": 0, "y": 0};
        while (at["x"] < 9) at = add(at, {"x": random(), "y": 1});
        print(at["y"]);
        """,
    )
    assert "float.add" in ssa
    assert "allocate" not in ssa


def test_a_method_knows_its_own_record(emit):
    ssa = emit(
        "ssa",
        """
        var shapes = [
            {"side": random(), "area": func(it) { return it["side"] * it["side"]; }},
            {"area": func(it) { return it["radius"] * 3; }, "radius": random()},
        ];
        var shape = shapes[random() * 2];
        print(shape["area"](shape));
        """,
    )
    assert re.findall(r'&"(\w+)"\.slots', ssa) == ["area"]
    assert "is." not in ssa


def test_eval_leaves_other_functions_optimised(emit):
    ssa = emit(
        "ssa",
        """
        func sum() { var s = 0; for (var i = 0; i < 9; i++) s += sqrt(i); return s; }
        print(eval("sum()"));
        """,
    )
    assert "int.add" in ssa
    assert "float_unary.sqrt" in ssa


def test_a_program_that_exhausts_inference_is_still_right(shell, emit):
    count = 2000
    source = "".join(f"var g{n} = {n};\n" for n in range(count))
    source += "func shift() {\n" + "".join(f"g{n} = g{n + 1};\n" for n in range(count - 1))
    source += f"g{count - 1} = [g0]; }}\nshift(); shift(); print(g{count - 2}); print(g0);"
    assert "no cycles" not in emit("ssa", source)
    assert_prints(shell("bob", "a.bob"), "[1]\n2\n")


def test_inlining_a_function_that_is_given_itself_stays_in_proportion(emit):
    ssa = emit(
        "ssa",
        f"""
        func spread(f) {{ {"f(f); " * 8} }}
        if (len(args())) spread(spread);
        print(map([spread], [type, len][len(args())]));
        """,
    )
    assert len(ssa.splitlines()) < 10_000


def test_what_every_pass_needs_leaves_a_loop_that_makes_calls(emit):
    ssa = emit(
        "ssa",
        """
        func searcher(taken) {
            func search(depth) {
                var count = 1;
                for (var i = 0; i < depth; i++) if (taken[i]) count += search(i);
                return count;
            }
            return search;
        }
        print(searcher(makeArray(9, random() < 2))(9));
        """,
    )
    search = re.search(r"^function search@.*?\n\n", ssa, re.M | re.S)[0]
    before, loop = re.split(r"^b\d+\(.*\):$", search, maxsplit=1, flags=re.M)
    assert "call search" in loop
    assert (before.count("load"), loop.count("load")) == (2, 0)
