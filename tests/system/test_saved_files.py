"""Source and data files as people and their editors save them."""

import pytest

from samples import HELLO, assert_fails, assert_prints, each_engine, each_language

# Each prints OUTPUT, and then fails on its last line. Bob and Koby have a string of two lines.
PROGRAMS = {
    "a.bob": '// COMMENT\nif (true) {\n    print("café 😀\nend");\n}\n\nassert(false);\n',
    "a.kb": '/* COMMENT */\nif (true) {\n    put("café 😀\nend");\n}\n\nassert(false);\n',
    "a.bb": "import lib.std # COMMENT\nto start: -> void\n    true if\n"
    '        "café 😀\\nend\\n" \\\n  puts\n\n    "failed" traceback\n',
}
OUTPUT = "café 😀\nend\n"
LAST_LINE = {"a.bob": "a.bob:7:", "a.kb": "a.kb:7:", "a.bb": "a.bb, line 7 "}

WAYS_TO_SAVE = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 1).encode(),
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "no final newline": lambda text: text.removesuffix("\n").encode(),
}
WAYS_TO_SAVE_SOURCE = {
    **WAYS_TO_SAVE,
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16 le": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16 be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "trailing spaces": lambda text: text.replace("\n", " \t \n").replace("😀 \t ", "😀").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "blank lines at the end": lambda text: (text + "\n  \n\n").encode(),
    "any bytes in a comment": lambda text: text.encode().replace(
        b"COMMENT", bytes(range(256)).replace(b"\n", b"")
    ),
}
WAYS_TO_SAVE_DATA = [*WAYS_TO_SAVE, "cr", "utf-16 le", "utf-16 be"]

PATHS = [
    "two words",
    'it\'s "quoted"',
    "日本語/привет",
    "a;b$HOME`x`*%s\\",
    "line\nbreak",
    "not-utf-8-\udce9/\udcff",
    "./-dash",
    "v1.2/.hidden",
    "x" * 200 + "/" + "y" * 240,
]


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("way", WAYS_TO_SAVE_SOURCE)
def test_source_gives_the_same_result(shell, write, name, way):
    write(name, WAYS_TO_SAVE_SOURCE[way](PROGRAMS[name]))
    ran = shell("bob", "run", name, text=False, encoding=None, errors=None, stdin=b"")
    assert (ran.stdout.decode(), ran.returncode) == (OUTPUT, 1)
    assert LAST_LINE[name] in ran.stderr.decode()


@pytest.mark.parametrize("way", ["crlf", "utf-8 mark", "utf-16 le", "no final newline"])
def test_an_imported_file_gives_the_same_result(shell, write, way):
    write("greeting.bb", WAYS_TO_SAVE_SOURCE[way]('to greeting: -> ptr\n  "café"\n'))
    write("a.bb", "import lib.std\nimport greeting\nto start: -> void\n  greeting puts\n")
    assert_prints(shell("bob", "run", "a.bb"), "café")


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_evaluated_text_gives_the_same_result(shell, write, way):
    write("code.txt", WAYS_TO_SAVE[way]('// sums\nvar a = "x\ny";\nprint(len(a));\n'))
    write("a.bob", 'eval(readFile("code.txt"));')
    assert_prints(shell("bob", "run", "a.bob"), "3\n")


@each_language
def test_other_bytes_in_a_string_are_kept(shell, write, name):
    write(name, HELLO[name].encode().replace(b"hello", b"caf\xe9 \xff\x80"))
    assert_prints(shell("bob", "run", name), "caf\udce9 \udcff\udc80\n")


@each_language
@pytest.mark.parametrize(
    ("typed", "named"),
    [("“hello”", "curly quote"), ('\xa0"hello"', "non-breaking space")],
)
def test_a_word_processors_character_is_named(shell, write, name, typed, named):
    write(name, HELLO[name].replace("\\n", "").replace('"hello"', typed))
    assert_fails(shell("bob", "run", name), named, f"{name}:")
    write(name, HELLO[name].replace("hello", "“\xa0”"))
    assert_prints(shell("bob", "run", name), "“\xa0”\n")


@pytest.mark.parametrize(("typed", "named"), [("“a”", "curly quote"), ("\xa01", "non-breaking")])
def test_eval_names_a_word_processors_character(shell, write, typed, named):
    write("a.bob", "eval(args()[0]);")
    assert_fails(shell("bob", "run", "a.bob", typed), named)


@each_language
def test_utf_32_is_refused_by_name(shell, write, name):
    write(name, HELLO[name].encode("utf-32"))
    assert_fails(shell("bob", "run", name), "UTF-32", "save it as UTF-8")


@pytest.mark.parametrize("name", ["a.bob", "a.kb"])
@pytest.mark.parametrize("text", ["", "\ufeff", "\n", "// nothing"])
def test_an_empty_program_does_nothing(shell, write, name, text):
    write(name, text)
    assert_prints(shell("bob", "run", name), "")


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("stem", PATHS, ids=lambda stem: ascii(stem[:20]))
def test_any_path_builds_and_shows_in_errors(shell, write, tmp_path, name, stem):
    path = stem + name.removeprefix("a")
    write(path, PROGRAMS[name])
    assert_prints(shell("bob", "build", path), "")
    ran = shell(tmp_path / stem)
    assert ran.stdout == OUTPUT
    shown = path.encode(errors="surrogateescape").decode(errors="replace")
    assert_fails(ran, shown.rpartition("\n")[2])


@each_language
def test_the_extension_may_be_in_capitals(shell, write, name):
    write(name.upper(), HELLO[name])
    assert_prints(shell("bob", "run", name.upper()), "hello\n")


@each_engine
@pytest.mark.parametrize("way", WAYS_TO_SAVE_DATA)
def test_read_lines_gives_the_same_lines(shell, write, engine, way):
    write("my data.csv", WAYS_TO_SAVE_SOURCE[way]("name,café\n\n a b \t\n😀\n"))
    write("a.bob", 'print(join(readLines("my data.csv"), "|"));')
    assert_prints(shell("bob", "run", *engine, "a.bob"), "name,café|| a b \t|😀\n")


@pytest.mark.parametrize(
    ("data", "lines"),
    [(b"", "[]"), (b"\xef\xbb\xbf", "[]"), (b"\r\n", "[0]"), (b"caf\xe9\n\0\n\n", "[4, 1, 0]")],
)
def test_read_lines_keeps_every_line_and_byte(shell, write, data, lines):
    write("data", data)
    write("a.bob", 'print(map(readLines("data"), len));')
    assert_prints(shell("bob", "run", "a.bob"), f"{lines}\n")


@pytest.mark.parametrize("way", WAYS_TO_SAVE_DATA)
@pytest.mark.parametrize(
    "command",
    [
        "bob -e 'print(input() + 1); print(readLine()); print(readLine()); assert(!readLine());'",
        "koby --interpret -e 'put(get() * 10 + 1); put(get()); put(get());'",
        """bob --interpret -e 'print(input() + 1); map(readLines("/dev/stdin"), print);'""",
    ],
    ids=["bob", "koby", "by path"],
)
def test_standard_input_gives_the_same_lines(shell, write, way, command):
    write("data", WAYS_TO_SAVE_SOURCE[way]("4\n\ncafé 😀\n"))
    assert_prints(shell("sh", "-c", f"{command} <data"), "41\n\ncafé 😀\n")


@pytest.mark.parametrize("way", WAYS_TO_SAVE_DATA)
def test_input_piped_to_the_repl_gives_the_same_result(shell, write, way):
    write("typed", WAYS_TO_SAVE_SOURCE[way]("var n = 6\nn * 7\n"))
    assert_prints(shell("sh", "-c", "bob repl <typed"), "42\n")


@pytest.mark.parametrize("path", ["data", "/dev/stdin"])
def test_read_file_keeps_every_byte(shell, write, path):
    write("data", b"\xff\xfea\0\r\0")
    command = f"""bob -e 'printRaw(readFile("{path}"));' <data | cmp - data"""
    assert_prints(shell("sh", "-c", command), "")
