"""Runs the examples in the README and the manual. docs/testing.md describes how they are marked."""

import dataclasses
import re
import shutil
import subprocess

import pytest

from test import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXTENSIONS = {"bob": ".bob", "koby": ".kb", "boba": ".bb"}
FENCE = re.compile(r"^( *)(`{3,})([^`\n]*)\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@dataclasses.dataclass
class Block:
    place: str
    kind: str
    option: str
    text: str
    attached: dict[str, str] = dataclasses.field(default_factory=dict)

    def is_program(self):
        return self.kind in EXTENSIONS and not self.option


def blocks_of(page):
    markdown = page.read_text()
    blocks = []
    for fence in FENCE.finditer(markdown):
        indent, _, mark, text = fence.groups()
        line = markdown.count("\n", 0, fence.start()) + 1
        kind, _, option = mark.strip().partition(" ")
        block = Block(f"{page.name}:{line}", kind, option, re.sub(f"(?m)^{indent}", "", text))
        assert re.fullmatch(r"|fragment|file=\S+", option), f"{block.place}: unknown option"
        if kind in ("input", "output", "error"):
            assert blocks and blocks[-1].is_program(), f"{block.place}: follows no program"
            blocks[-1].attached[kind] = block.text
        else:
            blocks.append(block)
    return blocks


def assert_shows(actual, shown, place):
    """A page cannot show whether a line ends in spaces, nor whether the last one ends at all."""
    actual, shown = (re.sub(r"(?m) +$", "", text).rstrip("\n") for text in (actual, shown))
    if not re.fullmatch(".*".join(map(re.escape, shown.split("..."))), actual, re.DOTALL):
        assert actual == shown, place


def run_program(shell, write, block):
    program = write("example" + EXTENSIONS[block.kind], block.text)
    ran = shell("bob", "run", program.name, stdin=block.attached.get("input", ""))
    assert_shows(ran.stderr, block.attached.get("error", ""), block.place)
    assert_shows(ran.stdout, block.attached.get("output", "..."), block.place)
    assert ran.returncode == 0 or "error" in block.attached, block.place


def run_session(shell, block):
    before, *steps = re.split(r"(?m)^\$ ", block.text)
    assert steps and not before, f"{block.place}: a session starts with a `$ ` line"
    for step in steps:
        command, _, shown = step.partition("\n")
        ran = shell("bash", "-c", command, stderr=subprocess.STDOUT)
        assert_shows(ran.stdout, shown, f"{block.place}: {command}")


@each_page
def test_examples_do_what_the_page_says(page, shell, write, tmp_path):
    blocks = blocks_of(page)
    if any(block.kind == "console" or block.is_program() for block in blocks):
        for folder in ("bench", "bootstrap", "examples", "lib", "tests"):
            shutil.copytree(ROOT / folder, tmp_path / folder)
        shutil.copy(ROOT / "test.py", tmp_path)
    for block in blocks:
        if block.option.startswith("file="):
            write(block.option.removeprefix("file="), block.text)
        elif block.is_program():
            run_program(shell, write, block)
        elif block.kind == "console":
            run_session(shell, block)


def prose_of(page):
    return FENCE.sub("", page.read_text())


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@each_page
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []
