"""Programs that are not in a file with a telling name: `-e`, `-` and `#!` lines."""

import socket

import pytest

from samples import HELLO, assert_fails, assert_prints, each_engine

LANGUAGES = {"bob": "hello.bob", "koby": "hello.kb", "boba": "hello.bb"}
each_text = pytest.mark.parametrize(
    ("language", "text"), [(it, HELLO[name]) for it, name in LANGUAGES.items()], ids=LANGUAGES
)


@each_text
@pytest.mark.parametrize("command", ["bob", "bob run -O0", "koby run"])
def test_text_runs_from_an_argument_or_standard_input(shell, files, command, language, text):
    words = [*command.split(), "--lang", language]
    assert_prints(shell(*words, "-e", text), "hello\n")
    assert_prints(shell(*words, "-", stdin=text), "hello\n")
    assert files() == []


@each_engine
@pytest.mark.parametrize("command", ["bob", "koby"])
def test_text_is_in_the_commands_own_language(shell, engine, command):
    text = HELLO[LANGUAGES[command]]
    assert_prints(shell(command, *engine, "-e", text), "hello\n")
    assert_prints(shell(command, *engine, "-", stdin=text), "hello\n")


@pytest.mark.parametrize("first", ["--help", "-e", "--", "-", "run", "", "\udcff"])
@pytest.mark.parametrize("command", ["bob", "bob run"])
def test_everything_after_the_text_is_the_programs(shell, command, first):
    words, text = [*command.split(), "--interpret"], '-1; print(join(args(), "|"));'
    assert_prints(shell(*words, "-e", text, first, "-O0"), f"{first}|-O0\n")
    assert_prints(shell(*words, "-", first, "-O0", stdin=text), f"{first}|-O0\n")


@each_engine
def test_text_in_an_argument_leaves_standard_input_to_the_program(shell, engine):
    ran = shell("bob", *engine, "-e", "print(input()); exit(3);", stdin="in\n")
    assert (ran.stdout, ran.stderr, ran.returncode) == ("in\n", "", 3)


def test_empty_text_does_nothing(shell):
    assert_prints(shell("bob", "-e", "", stdin="print(1);"), "")
    assert_prints(shell("bob", "-"), "")


@pytest.mark.parametrize("text", ["\nvar = 1;", "\nprint([][len(args())]);"])
def test_errors_say_where_the_text_came_from(shell, text):
    assert_fails(shell("bob", "-e", text), "<command line>:2:")
    assert_fails(shell("bob", "-", stdin=text), "<stdin>:2:")


@pytest.mark.parametrize("file", ["-", "/dev/stdin"])
def test_source_may_come_from_a_socket(start, file):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.sendall("\ufeffprint(1);\r\n".encode("utf-16-le"))
        ours.shutdown(socket.SHUT_WR)
        assert start("bob", file, stdin=theirs).communicate() == ("1\n", "")


def test_standard_input_can_be_checked_and_built(shell, files):
    assert_fails(shell("bob", "check", "-", stdin="var = 1;"), "<stdin>:1:5")
    for command in ("bob build -", "bob build /dev/stdin", "boba -"):
        assert_fails(shell(*command.split()), "`-o`", status=2)
    assert_prints(shell("boba", "--run", "-", stdin=HELLO["hello.bb"]), "hello\n")
    assert_prints(shell("bob", "build", "-", "-o", "out", stdin=HELLO["hello.bob"]), "")
    assert_prints(shell("./out"), "hello\n")
    assert files() == ["out"]


@each_text
@pytest.mark.parametrize(
    "line",
    [
        "#!/usr/bin/env NAME",
        "\ufeff#! /home/boba/bin/NAME \r",
        "#!/usr/bin/env -S HOME=/home/koby NAME run -O0",
        "#!/usr/bin/env -S bob run --lang NAME",
        "#!/usr/bin/koby --lang=NAME",
    ],
)
def test_the_first_line_picks_the_language(shell, write, line, language, text):
    write("tool", f"{line.replace('NAME', language)}\n{text}")
    assert_prints(shell("koby" if language == "bob" else "bob", "tool"), "hello\n")


def test_the_first_line_yields_to_an_extension_and_to_lang(shell, write):
    text = "#!/usr/bin/env koby\nfunc f() {}\n"
    assert_fails(shell("bob", "check", write("tool.txt", text)), "tool.txt:2:")
    assert_fails(shell("bob", "check", "-", stdin=text), "<stdin>:2:")
    assert_prints(shell("bob", "check", "--lang", "bob", "tool.txt"), "")
    assert_prints(shell("bob", "check", write("tool.bob", text)), "")
    assert_prints(shell("bob", "check", write("other", text.replace("koby", "kobyx"))), "")
