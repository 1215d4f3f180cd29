#!/usr/bin/env python3
"""Runs the golden programs, or records what they do.

usage: ./test.py [run] [MODE...] [TARGET...]     compare each program with its NAME.txt
       ./test.py update [output] [TARGET...]     record each program's status and output
       ./test.py update input FILE [ARG...]      record its arguments and standard input
       ./test.py help

A TARGET is a program or a folder; the default is tests/. Folders named `support` hold no tests.

Each MODE is one way of running the programs; all must give the same recorded result.
  --optimised      as `bob run` does (the default)
  --checked        the same, asserting what the optimiser believes
  -O0              without optimisation passes
  --interpret      in the interpreter (Bob and Koby)
  --self-hosted    with the compiler assembled from bootstrap/boba.asm (Boba)
  --all-modes      all five

The compiler is $BOB, or else target/release/bob, which is first brought up to date.
"""

import contextlib
import dataclasses
import difflib
import enum
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
EXTENSIONS = (".bob", ".kb", ".bb")
TIME_LIMIT_SECONDS = 60
MOST_DIFF_LINES = 60


class HarnessError(Exception):
    """Something that the user should read, rather than a traceback."""


class UsageError(HarnessError):
    pass


@dataclasses.dataclass(frozen=True)
class Result:
    returncode: int = 0
    stdout: bytes = b""
    stderr: bytes = b""


@dataclasses.dataclass(frozen=True)
class Golden:
    """The contents of a NAME.txt."""

    arguments: tuple[bytes, ...] = ()
    stdin: bytes = b""
    result: Result = Result()

    @staticmethod
    def parse(data: bytes) -> "Golden":
        fields = FieldReader(data)
        count = fields.number("i", "argc", signed=False)
        arguments = tuple(fields.blob(f"arg{index}") for index in range(count))
        stdin = fields.blob("stdin")
        returncode = fields.number("i", "returncode", signed=True)
        result = Result(returncode, fields.blob("stdout"), fields.blob("stderr"))
        fields.finish()
        return Golden(arguments, stdin, result)

    def to_bytes(self) -> bytes:
        def blob(name: str, data: bytes) -> bytes:
            return b":b %s %d\n%s\n" % (name.encode(), len(data), data)

        return b"".join(
            [
                b":i argc %d\n" % len(self.arguments),
                *(blob(f"arg{index}", text) for index, text in enumerate(self.arguments)),
                blob("stdin", self.stdin),
                b":i returncode %d\n" % self.result.returncode,
                blob("stdout", self.result.stdout),
                blob("stderr", self.result.stderr),
            ]
        )


class FieldReader:
    """Reads fields in their fixed order, by bytes: a blob may hold anything, even a header."""

    def __init__(self, data: bytes) -> None:
        self.stream = io.BytesIO(data)

    def number(self, kind: str, name: str, *, signed: bool) -> int:
        offset, line = self.stream.tell(), self.stream.readline()
        sign = "-?" if signed else ""
        header = re.fullmatch(f":{kind} {name} ({sign}[0-9]{{1,18}})\n".encode(), line)
        if not header:
            raise HarnessError(f"expected ':{kind} {name} N' at byte {offset}, not {line[:40]!r}")
        return int(header[1])

    def blob(self, name: str) -> bytes:
        length = self.number("b", name, signed=False)
        data = self.stream.read(length)
        if len(data) != length or self.stream.read(1) != b"\n":
            raise HarnessError(f"'{name}' is not {length} bytes and a newline")
        return data

    def finish(self) -> None:
        if self.stream.read(1):
            raise HarnessError(f"unexpected text at byte {self.stream.tell() - 1}")


class Mode(enum.Enum):
    OPTIMISED = "--optimised"
    CHECKED = "--checked"
    UNOPTIMISED = "-O0"
    INTERPRETED = "--interpret"
    SELF_HOSTED = "--self-hosted"

    def takes(self, program: Path) -> bool:
        other_language = Mode.INTERPRETED if program.suffix == ".bb" else Mode.SELF_HOSTED
        return self is not other_language


def load_golden(program: Path) -> Golden:
    path = program.with_suffix(".txt")
    try:
        return Golden.parse(path.read_bytes())
    except FileNotFoundError:
        raise HarnessError(f"no {path.name}; record it with ./test.py update {program}") from None
    except HarnessError as error:
        raise HarnessError(f"{path} is malformed: {error}") from None


def load_golden_or_blank(program: Path) -> Golden:
    return load_golden(program) if program.with_suffix(".txt").exists() else Golden()


def find_programs(targets: list[str]) -> list[Path]:
    programs = []
    for target in map(Path, targets or [os.path.relpath(ROOT / "tests")]):
        if target.is_dir():
            programs += [
                path
                for path in sorted(target.rglob("*"))
                if path.suffix in EXTENSIONS and "support" not in path.relative_to(target).parts
            ]
        elif target.is_file() and target.suffix in EXTENSIONS:
            programs.append(target)
        else:
            raise UsageError(f"{target} is neither a program nor a folder")
    if not programs:
        raise HarnessError("found no programs")
    return programs


def find_compiler() -> Path:
    if "BOB" in os.environ:
        return Path(os.environ["BOB"]).absolute()
    if subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT).returncode:
        raise HarnessError("the compiler does not build")
    return target_folder() / "release/bob"


def target_folder() -> Path:
    """Where Cargo builds, by whichever of its settings applies."""
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    return Path(json.loads(subprocess.check_output(command, cwd=ROOT))["target_directory"])


def assemble_self_hosted(folder: Path) -> Path:
    compiler = folder / "boba"
    fasm = os.environ.get("FASM", "fasm")
    made = subprocess.run([fasm, ROOT / "bootstrap/boba.asm", compiler], capture_output=True)
    if made.returncode:
        raise HarnessError(f"cannot assemble bootstrap/boba.asm: {made.stderr.decode()}")
    compiler.chmod(0o755)
    (folder / "lib").symlink_to(ROOT / "lib")
    return compiler


def place(program: Path) -> tuple[Path, Path]:
    """The folder to run in and the path to give, so that messages read the same from anywhere."""
    absolute = Path(os.path.abspath(program))
    if absolute.is_relative_to(ROOT):
        return ROOT, absolute.relative_to(ROOT)
    return Path.cwd(), program


def execute(
    command: list[str | bytes | Path], folder: Path, stdin: bytes, executable: Path | None = None
) -> Result:
    with (
        tempfile.TemporaryDirectory() as scratch,
        subprocess.Popen(
            command,
            executable=executable,
            cwd=folder,
            env={**os.environ, "BOB_LEAK_CHECK": "1", "TMPDIR": scratch},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as process,
    ):
        try:
            stdout, stderr = process.communicate(stdin, TIME_LIMIT_SECONDS)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise HarnessError(f"still running after {TIME_LIMIT_SECONDS} s") from None
    return Result(process.returncode, stdout, stderr)


def run_program(compiler: Path, mode: Mode, program: Path, golden: Golden) -> Result:
    folder, path = place(program)
    flags = [] if mode is Mode.OPTIMISED else [mode.value]
    return execute([compiler, "run", *flags, path, *golden.arguments], folder, golden.stdin)


def run_self_hosted(compiler: Path, program: Path, golden: Golden) -> Result:
    """Its diagnostics are worded differently, so they count as equal when on the same line."""
    folder, path = place(program)
    with tempfile.TemporaryDirectory() as scratch:
        executable = Path(scratch, "program")
        built = execute([compiler, path, "-o", executable], folder, b"")
        ran = dataclasses.replace(built, stderr=b"")
        if built.returncode == 0:
            command: list[str | bytes | Path] = [path.with_suffix(""), *golden.arguments]
            ran = execute(command, folder, golden.stdin, executable)
    recorded = golden.result.stderr.removesuffix(ran.stderr)
    severity = b"error" if built.returncode else b"note"
    first = re.search(rb"^%s.*?([^\s:]+:\d+:)\d" % severity, recorded, re.DOTALL | re.MULTILINE)
    diagnostics = recorded if first and first[1] in built.stderr else built.stderr
    return dataclasses.replace(ran, stderr=diagnostics + ran.stderr)


def describe_differences(expected: Result, actual: Result) -> str:
    def lines(data: bytes) -> list[str]:
        return data.decode(errors="backslashreplace").replace("\r", "\\r").split("\n")

    report = []
    if expected.returncode != actual.returncode:
        report.append(f"status {actual.returncode}, expected {expected.returncode}")
    for name, wanted, got in (
        ("stdout", expected.stdout, actual.stdout),
        ("stderr", expected.stderr, actual.stderr),
    ):
        if wanted != got:
            titles = f"expected {name}", f"actual {name}"
            diff = list(difflib.unified_diff(lines(wanted), lines(got), *titles, lineterm=""))
            report += diff[:MOST_DIFF_LINES] or [f"{name} is {got!r}, expected {wanted!r}"]
            if len(diff) > MOST_DIFF_LINES:
                report.append(f"... and {len(diff) - MOST_DIFF_LINES} more lines")
    return "\n".join(report)


def find_fault(compiler: Path, mode: Mode, program: Path) -> str:
    """Empty if the program does what its golden file says."""
    try:
        golden = load_golden(program)
        if mode is Mode.SELF_HOSTED:
            return describe_differences(golden.result, run_self_hosted(compiler, program, golden))
        return describe_differences(golden.result, run_program(compiler, mode, program, golden))
    except HarnessError as error:
        return str(error)


def run(words: list[str]) -> int:
    flags = {word for word in words if word.startswith("-")}
    if unknown := flags - {"--all-modes", *(mode.value for mode in Mode)}:
        raise UsageError(f"unknown option {min(unknown)}")
    modes = [mode for mode in Mode if flags & {mode.value, "--all-modes"}] or [Mode.OPTIMISED]
    programs = find_programs([word for word in words if word not in flags])
    cases = [(mode, program) for mode in modes for program in programs if mode.takes(program)]

    failed = 0
    with contextlib.ExitStack() as cleanup:
        compilers = {}
        if rust_modes := {mode for mode, _ in cases} - {Mode.SELF_HOSTED}:
            compilers = dict.fromkeys(rust_modes, find_compiler())
        if any(mode is Mode.SELF_HOSTED for mode, _ in cases):
            scratch = cleanup.enter_context(tempfile.TemporaryDirectory())
            compilers[Mode.SELF_HOSTED] = assemble_self_hosted(Path(scratch))
        pool = cleanup.enter_context(ThreadPoolExecutor(os.cpu_count()))
        faults = pool.map(lambda case: find_fault(compilers[case[0]], *case), cases)
        for (mode, program), fault in zip(cases, faults, strict=True):
            if fault:
                failed += 1
                print(f"FAILED {program} ({mode.value})\n{fault}\n", flush=True)
    print(f"{len(cases) - failed} passed, {failed} failed")
    return int(failed > 0)


def save(program: Path, golden: Golden) -> None:
    path = program.with_suffix(".txt")
    if not path.exists() or path.read_bytes() != golden.to_bytes():
        path.write_bytes(golden.to_bytes())
        print(f"wrote {path}")


def update_output(targets: list[str]) -> None:
    programs = find_programs(targets)
    compiler = find_compiler()
    for program in programs:
        golden = load_golden_or_blank(program)
        try:
            result = run_program(compiler, Mode.OPTIMISED, program, golden)
        except HarnessError as error:
            raise HarnessError(f"{program}: {error}") from None
        save(program, dataclasses.replace(golden, result=result))


def update_input(words: list[str]) -> None:
    if not words or os.path.isdir(words[0]):
        raise UsageError("update input needs a program")
    [program] = find_programs(words[:1])
    result = load_golden_or_blank(program).result
    if sys.stdin.isatty():
        print("Type the test's standard input, then Ctrl-D.", file=sys.stderr)
    save(program, Golden(tuple(map(os.fsencode, words[1:])), sys.stdin.buffer.read(), result))


def main(words: list[str]) -> int:
    try:
        match words:
            case ["help" | "--help" | "-h", *_]:
                print(__doc__, end="")
            case ["update", "input", *rest]:
                update_input(rest)
            case ["update", "output", *rest] | ["update", *rest]:
                update_output(rest)
            case ["run", *rest] | [*rest]:
                return run(rest)
    except UsageError as error:
        print(f"error: {error}; see ./test.py help", file=sys.stderr)
        return 2
    except (HarnessError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
