"""What `bob`, `koby` and `boba` accept, and what they make of it."""

import os
import re
import signal
import subprocess
import time

import pexpect
import pytest

from samples import HELLO, assert_fails, assert_prints, each_engine, each_language

NO_ASSEMBLER = {"FASM": "/nonexistent"}
BOBA_ARGUMENTS = "import lib.std\nto start: ptr argv, int argc -> int\n  argc\n"


@each_language
@pytest.mark.parametrize("command", ["bob", "bob run", "bob run -O0", "bob run -g", "koby run"])
def test_the_extension_picks_the_language(shell, write, files, command, name):
    write(name, HELLO[name])
    assert_prints(shell(*command.split(), name), "hello\n")
    assert files() == [name]


@pytest.mark.parametrize(
    ("language", "name"), [("bob", "hello.bob"), ("koby", "hello.kb"), ("boba", "hello.bb")]
)
def test_lang_overrides_the_extension(shell, write, language, name):
    wrong = "wrong.kb" if language == "bob" else "wrong.bob"
    write(wrong, HELLO[name])
    assert_prints(shell("bob", "run", "--lang", language, wrong), "hello\n")
    assert shell("bob", "run", wrong).returncode == 1


@pytest.mark.parametrize(
    ("command", "name"), [("bob", "hello.bob"), ("koby", "hello.kb"), ("boba --run", "hello.bb")]
)
def test_an_unknown_extension_is_the_commands_own_language(shell, write, command, name):
    write("hello.txt", HELLO[name])
    assert_prints(shell(*command.split(), "hello.txt"), "hello\n")


def test_a_script_runs_by_its_first_line(shell, write):
    write("greet", "#!/usr/bin/env bob\nprint(args());\n").chmod(0o755)
    assert_prints(shell("./greet", "you"), "[you]\n")


def test_source_may_come_from_a_pipe(shell):
    assert_prints(shell("bob", "run", "/dev/stdin", stdin=HELLO["hello.bob"]), "hello\n")


@each_engine
@pytest.mark.parametrize("first", ["--help", "-O0", "--", "run", "", "two words", "\udcff"])
def test_everything_after_the_file_is_the_programs(shell, write, engine, first):
    write("a.bob", 'print(join(args(), "|"));')
    for command in (["bob"], ["bob", "run"]):
        ran = shell(*command, *engine, "a.bob", first, "-o", "--", "x")
        assert_prints(ran, f"{first}|-o|--|x\n")


@each_engine
def test_streams_environment_and_status_pass_through(shell, write, engine):
    write("a.bob", 'print(input()); printError(getEnv("WHO")); exit(42);')
    ran = shell("bob", "run", *engine, "a.bob", stdin="in\n", env={"WHO": "me"})
    assert (ran.stdout, ran.stderr, ran.returncode) == ("in\n", "me\n", 42)


@each_engine
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_signals_pass_through(start, write, files, engine, sent):
    write("a.bob", 'printError("ready"); while (true) {}')
    process = start("bob", "run", *engine, "a.bob")
    assert process.stderr.readline() == "ready\n"
    process.send_signal(sent)
    assert process.wait() == -sent
    assert files() == ["a.bob"]


@each_language
def test_build_is_silent_and_drops_the_extension(shell, write, files, name):
    write(f"v1.0/{name}", HELLO[name])
    assert_prints(shell("bob", "build", f"v1.0/{name}"), "")
    assert_prints(shell("v1.0/hello"), "hello\n")
    assert_prints(shell("bob", "build", f"v1.0/{name}", "-o", "other"), "")
    assert_prints(shell("./other"), "hello\n")
    assert files() == ["other", "v1.0", "v1.0/hello", f"v1.0/{name}"]


@each_language
@pytest.mark.parametrize("stage", ["tokens", "ast", "ir", "ssa", "asm"])
def test_emit_prints_a_stage_or_writes_it(shell, write, files, tmp_path, name, stage):
    write(name, HELLO[name])
    printed = shell("bob", "build", "--emit", stage, name, env=NO_ASSEMBLER)
    assert (printed.stderr, printed.returncode) == ("", 0)
    assert {"asm": "format ", "ssa": "function "}.get(stage, "hello") in printed.stdout
    assert_prints(shell("bob", "build", "--emit", stage, name, "-o", "out"), "")
    assert (tmp_path / "out").read_text() == printed.stdout
    assert not os.access(tmp_path / "out", os.X_OK)
    assert files() == [name, "out"]


def test_verbose_reports_each_stage_and_O0_has_fewer(shell, write):
    def stages(*flags):
        ran = shell("bob", "run", "--verbose", *flags, "hello.bob")
        assert ran.stdout == "hello\n"
        return [re.fullmatch(r"(.*?) +\d+\.\d+ ms", line)[1] for line in ran.stderr.splitlines()]

    write("hello.bob", HELLO["hello.bob"])
    assert {"read", "front end", "fasm", "total"} < set(stages())
    assert len(stages("-O0")) < len(stages())
    assert set(stages("--interpret")) - {"verify"} == {"read", "front end", "total"}


def test_interpret_needs_no_assembler_and_refuses_boba(shell, write):
    for name, text in HELLO.items():
        write(name, text)
    assert_prints(shell("bob", "run", "--interpret", "hello.bob", env=NO_ASSEMBLER), "hello\n")
    assert_prints(shell("koby", "run", "--interpret", "hello.kb", env=NO_ASSEMBLER), "hello\n")
    assert_fails(shell("bob", "run", "--interpret", "hello.bb"), "Boba", status=2)


def test_check_runs_nothing_and_needs_no_assembler(shell, write, files):
    for name, text in HELLO.items():
        write(name, text)
    assert_prints(shell("bob", "check", *HELLO, env=NO_ASSEMBLER), "")
    assert files() == sorted(HELLO)


def test_check_reports_on_every_file(shell, write):
    write("a.bob", "var = 1;")
    write("b.kb", "\nput(1 +);")
    write("c.bb", "to start: -> int\n  1 +\n")
    ran = shell("bob", "check", "a.bob", "missing.bob", "b.kb", "c.bb")
    assert_fails(ran, "a.bob:1:5", "missing.bob: No such file", "b.kb:2:8", "c.bb:2:5")


def test_a_warning_does_not_fail_the_build(shell, write):
    write("a.bob", 'var total = 1;\nif (len(args()) > 0) print(totl);\nprint("ran");')
    for command, output in (("check", ""), ("run", "ran\n")):
        ran = shell("bob", command, "a.bob")
        assert (ran.stdout, ran.returncode) == (output, 0)
        assert ran.stderr.startswith("warning") and "a.bob:2:28" in ran.stderr


@pytest.mark.parametrize("name", ["a.bob", "a.kb"])
def test_one_run_reports_every_syntax_error(shell, write, name):
    write(name, "var = 1;\nvar fine = 2;\nif (fine { }\nwhile (true) {\n  fine = ;\n}\n")
    ran = shell("bob", "run", name)
    assert (ran.stdout, ran.returncode) == ("", 1)
    assert re.findall(rf"┌─ {name}:(\d+):\d+", ran.stderr) == ["1", "3", "5"]


@pytest.mark.parametrize(
    "command",
    [
        "bob run",
        "bob -e",
        "bob build",
        "bob check",
        "bob biuld",
        "bob --fast a.bob",
        "bob run -O3 a.bob",
        "bob run --lang c a.bob",
        "bob build a.bob b.bob",
        "bob build --emit llvm a.bob",
        "bob repl --lang boba",
        "koby run",
        "boba",
        "boba a.bb argument",
    ],
)
def test_wrong_usage_is_status_2(shell, command):
    ran = shell(*command.split())
    assert_fails(ran, "error: ", status=2)
    assert ran.stdout == ""


@pytest.mark.parametrize("command", ["bob --help", "bob help build", "koby help", "boba -h"])
def test_help_names_its_own_command(shell, command):
    ran = shell(*command.split())
    assert (ran.stderr, ran.returncode) == ("", 0)
    assert f"Usage: {command.split()[0]} " in ran.stdout


@pytest.mark.parametrize("text", ["var = 1;", "print([][len(args())]);"], ids=["compile", "run"])
def test_errors_are_plain_off_a_terminal_and_under_no_color(shell, terminal, write, text):
    write("a.bob", text)
    assert "\x1b" not in shell("bob", "a.bob").stderr
    shown = terminal("bob", "a.bob", env={"NO_COLOR": "1"}).read()
    assert "a.bob:1:" in shown and "\x1b" not in shown


def test_diagnostics_are_coloured_on_a_terminal(terminal, write):
    write("a.bob", "var = 1;")
    assert "\x1b[" in terminal("bob", "a.bob").read()


def test_boba_builds_beside_the_source(shell, write, files):
    write("src/hello.bb", HELLO["hello.bb"])
    assert_prints(shell("boba", "src/hello.bb"), "")
    assert_prints(shell("src/hello"), "hello\n")
    assert_prints(shell("boba", "src/hello.bb", "-o", "after"), "")
    assert_prints(shell("boba", "-o", "before", "--run", "src/hello.bb"), "hello\n")
    assert files() == ["after", "before", "src", "src/hello", "src/hello.bb"]


def test_boba_run_passes_arguments_and_status(shell, write):
    write("a.bb", BOBA_ARGUMENTS)
    assert shell("boba", "--run", "a.bb", "-o", "x", "--run").returncode == 4


def test_fasm_alone_assembles_kept_assembly(shell, write, files, tmp_path):
    write("hello.bb", HELLO["hello.bb"])
    assert_prints(shell("boba", "--keep-assembly", "hello.bb"), "")
    assert files() == ["hello", "hello.asm", "hello.bb"]
    assert shell("fasm", "hello.asm", "again").returncode == 0
    assert (tmp_path / "again").read_bytes() == (tmp_path / "hello").read_bytes()


@pytest.mark.parametrize("output", ["a.bob", "./a.bob", "link", "hard", "other.bob"])
def test_the_output_never_overwrites_source(shell, write, tmp_path, output):
    source, other = write("a.bob", "print(1);"), write("other.bob", "print(2);")
    (tmp_path / "link").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for flags in ([], ["--emit", "ir"]):
        assert_fails(shell("bob", "build", *flags, "a.bob", "-o", output), "overwrite the source")
    assert (source.read_text(), other.read_text()) == ("print(1);", "print(2);")


def test_a_source_without_an_extension_needs_an_output_name(shell, write):
    source = write("script", "print(1);")
    assert_fails(shell("bob", "build", "script"), "overwrite the source", "`-o`")
    assert source.read_text() == "print(1);"


def test_a_failed_build_leaves_the_previous_executable(shell, write, files):
    write("hello.bob", HELLO["hello.bob"])
    assert_prints(shell("bob", "build", "hello.bob"), "")
    write("hello.bob", "print(")
    assert_fails(shell("bob", "build", "hello.bob"), "hello.bob:1:")
    assert_prints(shell("./hello"), "hello\n")
    assert files() == ["hello", "hello.bob"]


def test_a_running_executable_can_be_rebuilt(shell, start, write):
    write("a.bob", 'input("waiting\\n"); print("old");')
    assert_prints(shell("bob", "build", "a.bob"), "")
    old = start("./a")
    assert old.stdout.readline() == "waiting\n"
    write("a.bob", 'print("new");')
    assert_prints(shell("bob", "build", "a.bob"), "")
    assert_prints(shell("./a"), "new\n")
    assert old.communicate("\n") == ("old\n", "")


def test_the_output_follows_the_umask(shell, write, tmp_path):
    write("hello.bob", HELLO["hello.bob"])
    assert_prints(shell("bob", "build", "hello.bob", umask=0o027), "")
    assert (tmp_path / "hello").stat().st_mode & 0o777 == 0o750


@each_engine
def test_output_to_a_pipe_is_buffered(start, write, tmp_path, engine):
    write("a.bob", 'print("early"); writeFile("printed", ""); while (true) {}')
    process = start("bob", "run", *engine, "a.bob")
    while not (tmp_path / "printed").exists():
        assert process.poll() is None
        time.sleep(0.01)
    process.kill()
    assert process.stdout.read() == ""


@each_engine
def test_output_to_a_terminal_is_not_buffered(terminal, write, engine):
    write("a.bob", 'printRaw("early"); while (true) {}')
    child = terminal("bob", "run", *engine, "a.bob")
    child.expect_exact("early")
    child.sendintr()
    child.expect(pexpect.EOF)


@each_engine
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("input.bob", 'print("first"); input();'),
        ("line.bob", 'print("first"); readLine();'),
        ("sleep.bob", 'print("first"); sleep(1000);'),
        ("error.bob", 'print("first"); printError("second"); while (true) {}'),
        ("get.kb", 'put("first"); get();'),
    ],
)
def test_output_is_flushed_before_the_program_waits(start, write, engine, name, text):
    write(name, text)
    process = start("bob", "run", *engine, name, stderr=subprocess.STDOUT)
    assert process.stdout.readline() == "first\n"
    assert process.poll() is None
