"""How long programs take to build, and how large they come out."""

import dataclasses
import time
from pathlib import Path

import large_program
from suite import ROOT, BenchmarkError, Command, checked, tool

SMALL_PROGRAMS = {
    "hello world, Bob": ("hello.bob", 'print("Hello, world!");\n'),
    "hello world with `eval`": ("eval.bob", 'eval("print(\\"Hello, world!\\")");\n'),
    "hello world, Boba": ("hello.bb", 'import lib.std\nto start: -> void\n  "Hello!\\n" puts\n'),
}


@dataclasses.dataclass(frozen=True)
class Build:
    name: str
    lines: int
    seconds: float
    executable_bytes: int


def measure_all(compiler: Path, folder: Path, runs: int) -> list[Build]:
    output = folder / "built"

    def measure(name: str, command: Command, lines: int) -> Build:
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            checked([*command, "-o", output])
            times.append(time.perf_counter() - start)
        return Build(name, lines, min(times), output.stat().st_size)

    builds = []
    large_programs = {
        f"generated Bob, {lines:,} lines": (f"lines_{lines}.bob", large_program.generate(lines))
        for lines in (3_000, 30_000)
    }
    for name, (file, text) in {**SMALL_PROGRAMS, **large_programs}.items():
        source = folder / file
        source.write_text(text)
        builds.append(measure(name, [compiler, "build", source], text.count("\n")))
        if checked([output]) != checked([compiler, "run", "-O0", source]):
            raise BenchmarkError(f"{source} prints something else at -O0")

    self_hosted = folder / "self-hosted"
    checked([tool("fasm"), "bootstrap/boba.asm", self_hosted])
    self_hosted.chmod(0o755)
    lines = sum(path.read_bytes().count(b"\n") for path in (ROOT / "bootstrap").rglob("*.bb"))
    name = "the self-hosted compiler, by itself"
    return [*builds, measure(name, [self_hosted, "bootstrap/boba.bb"], lines)]
