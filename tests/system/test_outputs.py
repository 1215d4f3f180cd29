"""Where the compiler's results go, and what they may replace."""

import os
import shutil

import pytest

from samples import HELLO, assert_fails, assert_prints

BUILDS = {"bob build": "hello.bob", "koby build": "hello.kb", "boba": "hello.bb"}
each_build = pytest.mark.parametrize(("command", "name"), BUILDS.items())


@each_build
@pytest.mark.parametrize("old", ["Buy milk.\n", "#!/bin/sh\n", ""])
def test_only_a_named_output_replaces_any_file(shell, write, command, name, old):
    words = [*command.split(), write(name, HELLO[name]).name]
    other = write("hello", old)
    other.chmod(0o755)
    assert_fails(shell(*words), "overwrite hello,", "`-o`")
    assert other.read_text() == old
    assert_prints(shell(*words, "-o", "hello"), "")
    assert_prints(shell("./hello"), "hello\n")


def test_the_default_output_replaces_any_elf_file(shell, write, tmp_path):
    shutil.copy("/bin/false", tmp_path / "hello")
    assert_prints(shell("bob", "build", write("hello.bob", HELLO["hello.bob"])), "")
    assert_prints(shell("./hello"), "hello\n")


@pytest.mark.parametrize("create", ["mkfifo hello", "echo milk >notes; ln -s notes hello"])
def test_the_default_output_is_no_pipe_and_no_link_to_text(shell, write, create):
    write("hello.bb", HELLO["hello.bb"])
    assert_fails(shell("sh", "-c", f"{create}; bob build hello.bb"), "overwrite hello,")


def test_kept_assembly_replaces_only_kept_assembly(shell, write):
    words = "boba", "--keep-assembly", write("hello.bb", HELLO["hello.bb"])
    handwritten = write("hello.asm", "format ELF64 executable\n")
    assert_fails(shell(*words), "overwrite", "hello.asm")
    assert handwritten.read_text() == "format ELF64 executable\n"
    handwritten.unlink()
    assert_prints(shell(*words), "")
    write("hello.bb", HELLO["hello.bb"].replace("hello", "other"))
    assert_prints(shell(*words), "")
    assert_prints(shell("sh", "-c", "fasm hello.asm again >/dev/null; cmp hello again"), "")


@pytest.mark.parametrize("exists", [True, False])
def test_an_output_that_is_a_link_stays_one(shell, write, tmp_path, exists):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/link").symlink_to("target")
    if exists:
        write("bin/target", "old")
    assert_prints(shell("boba", write("a.bb", HELLO["hello.bb"]), "-o", "bin/link"), "")
    assert (tmp_path / "bin/link").is_symlink()
    assert_prints(shell("bin/target"), "hello\n")


@pytest.mark.parametrize(
    ("output", "number"),
    [("-", 1), ("/dev/stdout", 1), ("link", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7)],
)
def test_a_stream_as_the_output_respects_appending(shell, write, files, tmp_path, output, number):
    write("a.kb", HELLO["hello.kb"])
    (tmp_path / "link").symlink_to("/dev/stdout")
    log, command = write("log", "earlier\n"), "bob build --emit ir a.kb"
    assert_prints(shell("sh", "-c", f"{command} -o {output} {number}>>log"), "")
    assert log.read_text() == "earlier\n" + shell(*command.split()).stdout
    assert not os.access(log, os.X_OK)
    assert files() == ["a.kb", "link", "log"]


@each_build
def test_an_executable_goes_to_standard_output(shell, write, command, name):
    write(name, HELLO[name])
    script = f"{command} {name} -o - >out && {command} {name} -o /dev/stdout | cmp - out && ./out"
    assert_prints(shell("sh", "-c", script), "hello\n")


def test_an_executable_is_not_shown_on_a_terminal(terminal, write):
    write("a.bb", HELLO["hello.bb"])
    shown = terminal("bob", "build", "a.bb", "-o", "-").read()
    assert "not for a terminal" in shown and "ELF" not in shown


def test_a_source_named_like_standard_output_is_built_beside_itself(shell, write):
    write("-.bb", HELLO["hello.bb"])
    assert_prints(shell("bob", "build", "--", "-.bb"), "")
    assert_prints(shell("./-"), "hello\n")
