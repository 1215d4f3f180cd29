"""The shape of the Rust source: imports between folders go one way, and the runtime's go down."""

import re
from collections.abc import Iterator
from pathlib import Path

import pytest

CRATES = ["src", "frontend/src", "runtime/src", "tests/differential/src", "tests/fuzz/src"]
FLOORS = ["layout", "system", "memory", "objects", "language", "library", "interpreter"]

Names = tuple[str, ...]
Imports = dict[Path, set[Path]]

NOT_CODE = re.compile(r'//[^\n]*|r(#+)".*?"\1|"(?:\\.|[^"\\])*"|' + r"'(?:\\.|[^'\\])'", re.DOTALL)
INLINE_TESTS = re.compile(r"^#\[cfg\(test\)\]\nmod \w+ \{.*?^\}", re.DOTALL | re.MULTILINE)
INLINE_MODULE = re.compile(r"^(?:pub\S* )?mod (\w+) \{(.*?)^\}", re.DOTALL | re.MULTILINE)
USE = re.compile(r"\b(pub\S* )?use ([^;]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


def leaves(tree: str) -> Iterator[tuple[Names, str]]:
    """Each path of a `use`, and the name that it gets."""
    prefixes: list[Names] = [()]
    for item, mark in re.findall(r"([^{},]*)([{},]|$)", tree):
        text, _, alias = item.strip().partition(" as ")
        path = prefixes[-1] + tuple(name for name in text.split("::") if name)
        if mark == "{":
            prefixes.append(path)
        elif text:
            path = path[:-1] if path[-1] == "self" else path
            yield path, alias or path[-1]
        if mark == "}":
            prefixes.pop()


class Crate:
    """Its files but for tests. Declaring a module, or passing a name on, is no import."""

    def __init__(self, folder: Path) -> None:
        self.files: dict[Names, Path] = {}
        self.bound: dict[Names, dict[str, Names]] = {}
        self.mentioned: dict[Names, list[Names]] = {}
        for file in folder.rglob("*.rs"):
            module = file.relative_to(folder).with_suffix("").parts
            if not any(re.fullmatch(r"bin|testing|(\w+_)?tests", name) for name in module):
                module = module[:-1] if module[-1] in ("mod", "lib", "main") else module
                self.files[module] = file.relative_to(folder)
                self.read(module, file.read_text())

    def read(self, module: Names, text: str) -> None:
        code = INLINE_TESTS.sub("", NOT_CODE.sub("", text))
        code = INLINE_MODULE.sub(lambda it: it[2].replace("super::", "self::"), code)
        uses = [(public, *leaf) for public, tree in USE.findall(code) for leaf in leaves(tree)]
        self.bound[module] = {name: path for _, path, name in uses if path != ("self", name)}
        rest = USE.sub("", code)
        words = set(re.findall(r"\w+", rest))
        self.mentioned[module] = [
            path for public, path, name in uses if not public or name in words
        ]
        self.mentioned[module] += [tuple(path.split("::")) for path in PATH.findall(rest)]

    def home(self, module: Names, path: Names) -> Names:
        """Where what `module` calls `path` is defined. Another crate's names count as its own."""
        if not path:
            return module
        first, rest = path[0], path[1:]
        steps = {"crate": (), "self": module, "super": module[:-1]}
        if (step := steps.get(first, (*module, first))) in self.files:
            return self.home(step, rest)
        bound = self.bound[module].get(first)
        return self.home(module, bound + rest) if bound and bound[0] != first else module

    def imports(self) -> Imports:
        return {
            file: {self.files[self.home(module, path)] for path in self.mentioned[module]} - {file}
            for module, file in self.files.items()
        }


def reachable(imports: Imports, start: Path) -> set[Path]:
    found, pending = {start}, [start]
    while pending:
        new = imports[pending.pop()] - found
        found |= new
        pending += new
    return found


def crossings(imports: Imports) -> list[str]:
    """The imports from one folder to another that lead back to where they start."""
    return sorted(
        f"{file} -> {target}"
        for file, targets in imports.items()
        for target in targets
        if file.parent != target.parent and file in reachable(imports, target)
    )


@pytest.mark.parametrize("crate", CRATES)
def test_no_import_circle_crosses_a_folder(root, crate):
    imports = Crate(root / crate).imports()
    assert imports
    assert crossings(imports) == []


def test_each_floor_of_the_runtime_imports_only_those_below(root):
    imports = Crate(root / "runtime/src").imports()
    del imports[Path("lib.rs")]
    floor = {file: FLOORS.index(file.parts[0]) for file in imports}
    assert [(a, b) for a in imports for b in imports[a] if floor[b] > floor[a]] == []


@pytest.mark.parametrize(
    ("inner", "is_circle"),
    [
        ("use crate::{other::{self, Thing as T}};", True),
        ("fn f() { super::super::other::g(); }", True),
        ("use crate::Thing;", True),
        ('// use crate::other;\nconst A: &str = "crate::other::g";', False),
        ("#[cfg(test)]\nmod tests {\n    use crate::other;\n}", False),
    ],
)
def test_a_circle_is_seen_however_it_is_spelt(write, tmp_path, inner, is_circle):
    write("lib.rs", "mod folder; mod other; pub use other::Thing;")
    write("other.rs", "use crate::folder::Inner;")
    write("folder/mod.rs", "mod inner; pub use inner::Inner;")
    write("folder/inner.rs", inner)
    assert bool(crossings(Crate(tmp_path).imports())) == is_circle
