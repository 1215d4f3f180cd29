"""The Bob and Koby programs in examples/."""

import pytest

from samples import assert_fails, assert_prints
from test import ROOT


@pytest.fixture
def example(shell):
    return lambda name, *words, **options: shell("bob", ROOT / "examples" / name, *words, **options)


def lines_of(ran):
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout.splitlines()


def test_hello(example):
    greeting, *picture = lines_of(example("hello.bob"))
    assert greeting == "Hello, world!"
    assert picture == picture[::-1] and picture[10].startswith("#" * 55)
    assert lines_of(example("hello.bob", "dear", "reader"))[0] == "Hello, dear reader!"


def test_sudoku(example):
    rows = [line.split() for line in lines_of(example("sudoku.bob"))]
    boxes = [
        [digit for row in rows[top : top + 3] for digit in row[left : left + 3]]
        for top in (0, 3, 6)
        for left in (0, 3, 6)
    ]
    for group in [*rows, *zip(*rows, strict=True), *boxes]:
        assert "".join(sorted(group)) == "123456789"
    assert (rows[0][0], rows[1][2], rows[8][6]) == ("8", "3", "4")
    assert_fails(example("sudoku.bob", "11".ljust(81, ".")), "contradict")
    assert_fails(example("sudoku.bob", "12345678.........9".ljust(81, ".")), "no solution")


def test_word_frequency(example):
    chart = f"be   {'#' * 40} 2\nto   {'#' * 40} 2\ncafé {'#' * 20} 1\n"
    assert_prints(example("word_frequency.bob", stdin="To be, café,\nto BE!"), chart)
    assert_prints(example("word_frequency.bob"), "")


def test_plot(example):
    title, *rows = lines_of(example("plot.bob", "x * x"))
    assert title == "y = x * x, from 0.00 to 100.00"
    assert rows[0].startswith("* ") and rows[0].endswith(" *") and "-****" in rows[-1]


def test_streams(example):
    fibonacci, primes, both = lines_of(example("streams.kb"))
    assert fibonacci.endswith(" 233 377 610 ...") and primes.endswith(" 43 47 53 ...")
    assert both == "Both: 2 3 5 13 89 233 1597 28657 514229 433494437 ..."


def test_guess(example):
    answers = "n\ny\nwhat?\nn\ny\ny\ny\n"
    assert lines_of(example("guess.kb", stdin=answers))[-1] == "It is 38. That took 6 questions."
