"""The benchmarks and their twins, and how each is built, checked and timed."""

import dataclasses
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent
OURS, LUAJIT, NODE, GCC = "bob", "LuaJIT", "Node", "gcc -O2"
TWINS = {LUAJIT: ".lua", NODE: ".js", GCC: ".c"}

# Each is a folder, with the extension of our programs in it.
GROUPS = {"bob": ".bob", "applied": ".bob", "boba": ".bb"}

Command = list[str | Path]


class BenchmarkError(Exception):
    pass


@dataclasses.dataclass(frozen=True)
class Benchmark:
    group: str
    source: Path

    @property
    def name(self) -> str:
        return f"{self.group}/{self.source.stem}"

    def peers(self) -> list[str]:
        return [peer for peer, suffix in TWINS.items() if self.source.with_suffix(suffix).exists()]


@dataclasses.dataclass(frozen=True)
class Sample:
    seconds: float
    cpu_seconds: float
    peak_kilobytes: int

    def best_with(self, other: "Sample") -> "Sample":
        """Whatever else the machine does can only add time, so the least is the truest."""
        return Sample(
            min(self.seconds, other.seconds),
            min(self.cpu_seconds, other.cpu_seconds),
            max(self.peak_kilobytes, other.peak_kilobytes),
        )


def select(wanted: list[str]) -> list[Benchmark]:
    """Each word is a group, a program's name, or both as GROUP/NAME. None means all."""
    everything = [
        Benchmark(group, source)
        for group, suffix in GROUPS.items()
        for source in sorted((BENCH / group).glob(f"*{suffix}"))
    ]
    words = {it: {it.group, it.source.stem, it.name} for it in everything}
    if unknown := set(wanted).difference(*words.values()):
        raise BenchmarkError(f"no benchmark or group is named {min(unknown)}")
    return [it for it in everything if not wanted or words[it] & set(wanted)]


def tool(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise BenchmarkError(f"{name} is missing: sudo apt install fasm gcc luajit nodejs time")


def checked(command: Command) -> bytes:
    """Runs a command that must succeed, and gives its output."""
    ran = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True)
    if ran.returncode:
        said = ran.stderr.decode(errors="replace")
        raise BenchmarkError(f"{' '.join(map(str, command))}: status {ran.returncode}\n{said}")
    return ran.stdout


def prepare(benchmark: Benchmark, runner: str, compiler: Path, folder: Path) -> Command:
    """Builds what needs building, and gives the command to time."""
    executable = folder / benchmark.name
    executable.parent.mkdir(parents=True, exist_ok=True)
    if runner == OURS:
        checked([compiler, "build", benchmark.source, "-o", executable])
        return [executable]
    twin = benchmark.source.with_suffix(TWINS[runner])
    if runner == GCC:
        checked([tool("gcc"), "-O2", twin, "-o", executable.with_suffix(".gcc"), "-lm"])
        return [executable.with_suffix(".gcc")]
    return [tool("luajit" if runner == LUAJIT else "node"), twin]


def measure(benchmark: Benchmark, runner: str, command: Command) -> Sample:
    # A child of Python starts out charged with Python's own memory; a child of `time` does not.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed: Command = [tool("time"), "-f", "%M", "-o", usage.name, *command]
        start, before = time.perf_counter(), cpu_seconds_of_children()
        output = checked(timed)
        seconds, cpu_seconds = time.perf_counter() - start, cpu_seconds_of_children() - before
        peak = int(usage.read())
    if output != benchmark.source.with_suffix(".out").read_bytes():
        raise BenchmarkError(f"{benchmark.name} is wrong under {runner}: it printed {output!r}")
    return Sample(seconds, cpu_seconds, peak)


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
