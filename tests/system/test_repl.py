"""The REPL, fed from a pipe and typed at on a terminal."""

import re
import signal

import pexpect
import pytest

from samples import assert_prints

UP, CONTROL_R = "\x1b[A", "\x12"
# How rustyline announces that it has taken over the terminal, followed by the prompt.
PROMPT = r"\x1b\[\?2004h(?:\x1b\[[0-9?]*[a-zA-Z]|\r)*(> |\.\.\. )"
RELEASE = "\x1b[?2004l"


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("", ""),
        ("1 + 2", "3\n"),
        ('1 + 2;\n"text"\n[1, "a"]\n', "3\ntext\n[1, a]\n"),
        ("none\nprint(1)\nfalse\n", "1\nfalse\n"),
        ("\n  \n// nothing\n", ""),
        ("var a = 1\nvar a = a + 1\na = a * 3\na\n", "6\n"),
        ("func f() { return 1; }\nfunc g() { return f(); }\nfunc f() { return 2; }\ng()\n", "2\n"),
        ("func f(n) {\n\n  return [n, // ]\n  n];\n}\nf(1)\n", "[1, 1]\n"),
        ('"a (\nb"\n/* {\n*/ 1\n', "a (\nb\n1\n"),
        ("\ufeffvar a = [\r\n1]\r\na\r\n", "[1]\n"),
        ('len("\udce9")\n', "1\n"),
        ("var name = input()\nAda\nname\n", "Ada\n"),
        ('var a = 2\neval("var b = a * 21")\nb\n', "42\n"),
        ("map([1, 2], func(n) { return n * n; })\n", "[1, 4]\n"),
        ("var exit = 7\nexit\n", "7\n"),
    ],
)
def test_piped_bob(shell, typed, shown):
    assert_prints(shell("bob", stdin=typed, env={"FASM": "/nonexistent"}), shown)


@pytest.mark.parametrize("command", ["koby", "koby repl", "bob repl --lang koby"])
def test_piped_koby(shell, command):
    typed = (
        'var a = 1\nvar a = 2\nfun f() {\n"\\"; }\nf() + a\nnil\nput(get())\n5\n exit; \nput(0)\n'
    )
    assert_prints(shell(*command.split(), stdin=typed), "\\2\n5\n")


# The command, its lines, and the numbers that they show.
SEVERAL_LINES = [
    ("bob", "if (false)|print(1);|print(2);", "2"),
    ("bob", "if (true)||// why|print(1)", "1"),
    ("bob", "func f(x)|{ return x * 2; }|f(21)|1 +|2 * 3", "42 7"),
    ("bob", "var n =|0|while (n < 3)|n++|n++|for (; n < 9;)|if (n)|n += 5;|n", "3 9"),
    ("bob", "var n = 3|while (n > 1)|if (n % 2) n = 3 * n + 1;|// even|else n /= 2;|n", "1"),
    ("bob", "for (var i = 0; i < 2; i++)|if (i) print(i);||", "1"),
    ("bob", "for (var i = 0; i < 2; i++) if (i) print(i);", "1"),
    ("bob", "for (var i = 0; i < 2; i++)|if (i) do print(1); while (0);|else print(2);", "2 1"),
    ("bob", "var n = 0|do|n++;|while (n < 4);|do { n++; }|while|(false)|n", "5"),
    ("bob", 'false ?|1|: 2|len("a|b") and|3|var f = func()|{ return 4; }|f()', "2 3 4"),
    ("bob", "if (true) print(1); else|print(2);|3", "1 3"),
    ("bob", "if (true) {|print(1);|}|else {|print(2);|}|3", "1 3"),
    ("bob", "if (0)|print(1);||// no|else if (1)|print(2);|else if (1) print(3)|else 4", "2"),
    ("bob", "var a = 0|if (a++ > 0) print(1)|else if (a++ > 5) print(2)|else print(a)", "2"),
    ("bob", "if (false) if (false) print(1);|else print(2);|3", "3"),
    ("bob", "if (true) if (false) print(1);|else print(2);", "2"),
    ("bob", "if (false) if (true) print(1);|else print(2);|else print(3);", "3"),
    ("bob", "if (true) if (false) print(1);|else print(2);|else print(3);", "2"),
    ("bob", "if (1) if (0) if (1) print(1);|else print(2); else print(3);|else print(4)", "3"),
    ("bob", "if (0) if (1) 1;|else if (1) if (1) 2;|else 3;|else 4;|else print(5)", "5"),
    ("koby", "if (nil) if (0) put(1);|else put(2);|else put(3)", "3"),
    ("koby", "if (nil)|put(1);|else|put(2);|if (0) { put(3); };|else put(4)", "2 3"),
    ("koby", "fun odd?(n)|{ n % 2; }|var f = ->(n)|{ odd?(n); }|odd?(4) +|f(3)", "1"),
    ("koby", 'for (var i = 0; i < 2; i = i + 1)|put(i)|len("\\|")', "0 1 2"),
]


@pytest.mark.parametrize(("command", "lines", "shown"), SEVERAL_LINES)
def test_a_piped_statement_may_take_several_lines(shell, command, lines, shown):
    ran = shell(command, stdin=lines.replace("|", "\n"))
    assert_prints(ran, shown.replace(" ", "\n") + "\n")


@pytest.mark.parametrize(
    "before",
    [
        "if (false) 1;\nvar a",
        "if (true) if (true) 1; else 2; else 3;",
        "while (false) if (1) 1;",
        "if (false) if (true) 1;\nelse 2; var a",
        "if (false) if (true) 1;\nelse while (false) if (1) 2;",
    ],
)
def test_an_else_that_has_no_open_if_does_not_run(shell, before):
    ran = shell("bob", stdin=f"{before}\nelse\nprint(1)\n2\n")
    assert ran.stdout == "2\n" and "did not end in an `if`" in ran.stderr


def test_the_else_of_an_if_that_failed_does_not_run(shell):
    ran = shell("bob", stdin="if (1 / 0) print(1)\nelse print(2)\n")
    assert (ran.stdout, ran.stderr.count("error: ")) == ("", 1)


@pytest.mark.parametrize(("command", "known"), [("bob", "toString"), ("koby", "put")])
@pytest.mark.parametrize("typed", ["help", " help; ", "help()"])
def test_help_lists_the_built_ins_and_its_examples_run(shell, command, known, typed):
    ran = shell(command, stdin=typed)
    usage, built_ins = ran.stdout.split("built-in functions")
    assert known in built_ins.split() and ran.stderr == ""
    examples = shell(command, stdin="\n".join(re.findall(r"^  .*", usage, re.MULTILINE)))
    assert_prints(examples, "square: 0\nsquare: 1\nsquare: 4\nmany\n")


def test_help_is_an_ordinary_name_once_declared(shell):
    assert_prints(shell("bob", stdin="func help() { return 1; }\nhelp()\n"), "1\n")


@pytest.mark.parametrize(
    ("command", "typed", "advice"),
    [
        ("bob", "let a = 1", "`var x = 1;`"),
        ("bob", "def f(x):", "`func f(a, b) { ... }`"),
        ("bob", "str(1)", "`toString(x)`"),
        ("bob", "a = 1", "`var a = ...;`"),
        ("bob", '"\\033"', "`\\e`"),
        ("koby", "null", "`nil`"),
        ("koby", '"text".length', "`len(s)`"),
    ],
)
def test_a_habit_from_another_language_gets_advice(shell, command, typed, advice):
    assert re.search(f"help: .*{re.escape(advice)}", shell(command, stdin=typed).stderr)


def test_a_name_from_an_earlier_input_is_no_habit(shell):
    typed = "func f() { return str(null); }\nvar null = 1\nvar str = abs\nf()\n"
    assert_prints(shell("bob", stdin=typed), "1\n")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("a + ;", "expected an expression"),
        ("missing", "Undefined variable 'missing'"),
        ("map([1], func(n) { return n / 0; })", "DivisionByZeroError"),
        ("func f() { return 1 + f(); } f()", "Stack overflow"),
        ('"x" * 1e15', "Out of memory"),
    ],
)
def test_an_error_loses_no_variables(shell, mistake, message):
    ran = shell("bob", "repl", stdin=f"var a = [1]\n{mistake}\n{mistake}\npush(a, 2)\na\n")
    assert (ran.stdout, ran.returncode) == ("[1, 2]\n", 0)
    assert ran.stderr.count(f"error: {message}") == 2


def test_an_error_quotes_the_earlier_input_that_it_is_in(shell):
    ran = shell("bob", stdin="func first(a) {\n  return a[0];\n}\nfirst([])\n")
    assert "<input 1>:2:" in ran.stderr and "return a[0];" in ran.stderr
    assert "<input 2>:1:" in ran.stderr


def test_input_that_ends_inside_a_bracket_is_reported(shell):
    ran = shell("bob", stdin="1\nprint(2,\n")
    assert ran.stdout == "1\n" and ran.stderr.startswith("error: ")


@pytest.mark.parametrize("command", ["bob", "koby"])
def test_exit_gives_its_status(shell, command):
    ran = shell(command, stdin="1\nexit(3)\n2\n")
    assert (ran.stdout, ran.stderr, ran.returncode) == ("1\n", "", 3)


def test_a_failed_write_is_reported(shell):
    with open("/dev/full", "w") as full:
        assert "No space left on device" in shell("bob", stdin="1", stdout=full).stderr


def test_long_sessions_and_long_inputs(shell):
    typed = "var n = 0\n" + "n += 1\n" * 10_000 + "n + len([\n" + "0,\n" * 100_000 + "])\n"
    typed += "n +\n" * 10_000 + "0\n" + "if (n == 0)\n1;\nelse " * 10_000 + "print(n)\n"
    assert_prints(shell("bob", stdin=typed), "110000\n100000000\n10000\n")


def test_each_piped_input_is_answered_at_once_and_ctrl_c_ends_it(start):
    process = start("bob")
    print("6 * 7", file=process.stdin, flush=True)
    assert process.stdout.readline() == "42\n"
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT


class Session:
    """The REPL on a terminal, waiting at a prompt."""

    def __init__(self, child):
        self.child = child
        self.greeting = self.await_prompt()

    def await_prompt(self):
        """Gives what is shown before it, without escape sequences."""
        self.child.expect(PROMPT)
        self.prompt = self.child.match[1]
        return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]|\r", "", self.child.before).strip()

    def submit(self, keys):
        self.child.send(keys)
        self.child.expect_exact(RELEASE)

    def enter(self, keys):
        self.submit(keys + "\r")
        return self.await_prompt()

    def leave(self, keys):
        self.submit(keys)
        self.child.expect(pexpect.EOF)
        return self.child.wait()


@pytest.fixture
def repl(terminal):
    return lambda command="bob", **options: Session(terminal(*command.split(), **options))


@pytest.mark.parametrize(
    ("command", "greeting", "keys", "status"),
    [
        ("bob", "Bob Interactive Mode", "\x04", 0),
        ("bob repl", "Bob Interactive Mode", "exit()\r", 0),
        ("koby repl", "Koby Interactive Mode", "exit\r", 0),
        ("koby repl", "Koby Interactive Mode", "exit(4)\r", 4),
    ],
)
def test_greeting_and_leaving(repl, command, greeting, keys, status):
    session = repl(command)
    assert (session.greeting, session.prompt) == (greeting, "> ")
    assert session.enter("6 * 7") == "42"
    assert session.leave(keys) == status


def test_an_open_bracket_changes_the_prompt_until_it_is_closed_or_cancelled(repl):
    session = repl()
    assert (session.enter("[1,"), session.prompt) == ("", "... ")
    assert (session.enter("\t2]"), session.prompt) == ("[1, 2]", "> ")
    session.enter("print(")
    session.submit("1\x03")
    assert (session.await_prompt(), session.prompt) == ("", "> ")
    assert session.enter("3") == "3"


@pytest.mark.parametrize(("command", "lines", "shown"), SEVERAL_LINES)
def test_a_typed_statement_may_take_several_lines(repl, command, lines, shown):
    session = repl(command)
    assert " ".join(session.enter(line) for line in lines.split("|")).split() == shown.split()
    assert session.prompt == "> "


def test_a_string_is_shown_as_it_is_written(repl):
    session = repl()
    for literal in ['""', '"42"', r'"é\"\\\n\t\e\x00\x7f\xff\u{A0}"']:
        assert session.enter(literal) == literal
    assert session.enter('print("42")') == "42"
    assert repl("koby").enter(r'"a\n" + 1') == r'"a\n1"'


@pytest.mark.parametrize(
    "endless",
    ["while (true) {}", "func f() { return f(); } f()", "sleep(1000)", "input()"],
)
def test_ctrl_c_stops_running_code(repl, endless):
    session = repl()
    session.submit(f'var kept = 5; print("started"); {endless}\r')
    session.child.expect_exact("started")
    session.child.sendintr()
    assert "Interrupted" in session.await_prompt()
    assert session.enter("for (var i = 0; i < 3; i++) kept++; kept") == "8"


def test_tab_completes_variables_and_built_ins(repl):
    session = repl()
    session.enter('var greeting = "hi"')
    assert session.enter("toUp\t(gree\t)") == '"HI"'
    assert repl("koby").enter("pu\t(1)") == "1"


def test_a_paste_is_one_input(repl):
    assert repl().enter("\x1b[200~if (false) print(1);\n\telse print(2);\x1b[201~") == "2"


def test_lines_typed_ahead_are_kept(repl):
    session = repl()
    assert session.enter("var a = 20\ra + 1\ra + 22") == ""
    assert [session.await_prompt(), session.await_prompt()] == ["a + 1\n21", "a + 22\n42"]


def test_a_program_reads_from_the_terminal(repl):
    session = repl()
    session.submit('input("name? ") + "!"\r')
    session.child.expect_exact("name? ")
    session.child.send("Ada\r")
    assert session.await_prompt() == 'Ada\n"Ada!"'


def test_output_without_a_newline_is_not_overwritten(repl):
    session = repl()
    session.submit('printRaw("partial")\r')
    session.child.expect(PROMPT)
    assert re.search(r"partial.*( {70}|\n)", session.child.before, re.DOTALL)


def test_only_results_go_to_a_redirected_output(terminal, tmp_path):
    session = Session(terminal("sh", "-c", "bob >results"))
    assert session.enter("6 * 7") == ""
    assert session.enter('"text"') == ""
    assert session.leave("\x04") == 0
    assert (tmp_path / "results").read_text() == "42\ntext\n"


def test_a_dumb_terminal_gets_prompts_and_no_escapes(terminal):
    child = terminal("bob", env={"TERM": "dumb"})
    child.expect_exact("Bob Interactive Mode\r\n> ")
    child.send("6 * 7\n\x04")
    assert child.read().split() == ["6", "*", "7", "42", ">"]


def test_history_outlives_the_run_and_is_one_languages(repl):
    first = repl()
    for line in ("1000 + 1", "[2,", "3]"):
        first.enter(line)
    first.child.kill(signal.SIGKILL)
    second = repl()
    assert second.enter(UP) == "[2, 3]"
    assert second.enter(CONTROL_R + "1000") == "1001"
    assert repl("koby").enter(UP) == ""


def test_history_that_cannot_be_kept_is_mentioned_once(repl, write):
    session = repl(env={"XDG_STATE_HOME": str(write("file", ""))})
    assert "warning: cannot keep the history in" in session.enter("1")
    assert session.enter("2") == "2"
    assert session.enter(UP + UP) == "1"
