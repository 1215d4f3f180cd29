#!/usr/bin/env python3
"""Checks the benchmarks' output, and times them beside LuaJIT, Node and gcc -O2.

The implementations take turns, and each keeps its best time. A ratio below 1 means that bob wins.
The compiler is $BOB, or else target/release/bob, which is first brought up to date. The
executables stay in target/bench/, for a profiler.
"""

import argparse
import dataclasses
import functools
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import builds
import report
import suite
from suite import OURS, ROOT, Benchmark, BenchmarkError, Sample


@functools.cache
def target_folder() -> Path:
    """Where Cargo builds. With $BOB set, there need be no Cargo."""
    if not shutil.which("cargo"):
        return ROOT / "target"
    query = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    return Path(json.loads(subprocess.check_output(query, cwd=ROOT))["target_directory"])


def work_folder() -> Path:
    return target_folder() / "bench"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", help="programs (fib, boba/fib), groups (bob, applied, boba) or builds")
    add("--runs", type=int, default=5, help="how often to run each (default: 5)")
    add("--quick", action="store_true", help="reuse the peers' times from earlier runs")
    add("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    add("--markdown", action="store_true", help="print the tables as Markdown")
    add("--chart", type=Path, metavar="SVG", help="draw the Bob programs' times")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def find_compiler() -> Path:
    if "BOB" in os.environ:
        return Path(os.environ["BOB"]).absolute()
    suite.checked(["cargo", "build", "--release"])
    return target_folder() / "release/bob"


def remembered(benchmark: Benchmark, peer: str) -> Path:
    """Where a peer's sample is kept. Editing the twin changes the name."""
    twin = benchmark.source.with_suffix(suite.TWINS[peer])
    return work_folder() / "peers" / f"{hashlib.sha256(twin.read_bytes()).hexdigest()[:16]}.json"


def measure(benchmark: Benchmark, compiler: Path, options: argparse.Namespace) -> report.Row:
    samples = {
        peer: Sample(**json.loads(remembered(benchmark, peer).read_text()))
        for peer in benchmark.peers()
        if options.quick and remembered(benchmark, peer).exists()
    }
    commands = {
        runner: suite.prepare(benchmark, runner, compiler, work_folder())
        for runner in (OURS, *benchmark.peers())
        if runner not in samples
    }
    for _ in range(options.runs):
        for runner, command in commands.items():
            sample = suite.measure(benchmark, runner, command)
            samples[runner] = sample.best_with(samples.get(runner, sample))
    for peer in benchmark.peers():
        remembered(benchmark, peer).write_text(json.dumps(dataclasses.asdict(samples[peer])))
    if options.cpu_time:
        samples = {
            who: dataclasses.replace(it, seconds=it.cpu_seconds) for who, it in samples.items()
        }
    return report.Row(benchmark, samples)


def main(options: argparse.Namespace) -> int:
    names = [name for name in options.names if name != "builds"]
    benchmarks = suite.select(names) if names or not options.names else []
    compiler = find_compiler()
    (work_folder() / "peers").mkdir(parents=True, exist_ok=True)

    rows, faults = [], []
    for benchmark in benchmarks:
        if sys.stderr.isatty():
            print(f"{benchmark.name}\033[K", end="\r", file=sys.stderr)
        try:
            rows.append(measure(benchmark, compiler, options))
        except BenchmarkError as error:
            faults.append(error)
    tables = [report.times(rows), report.means(rows)] if rows else []
    if "builds" in options.names or not options.names:
        try:
            tables.append(
                report.build_times(builds.measure_all(compiler, work_folder(), options.runs))
            )
        except BenchmarkError as error:
            faults.append(error)

    for table in tables:
        print(report.layout(table, markdown=options.markdown))
    clock = "processor" if options.cpu_time else "wall-clock"
    reuse = ", the peers' from earlier runs" if options.quick else ""
    peers = {peer for row in rows for peer in row.samples}
    print(f"Best {clock} time of {options.runs}{reuse}. {report.machine(peers)}.")
    if options.chart:
        options.chart.write_text(report.chart(rows))
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return int(bool(faults))


if __name__ == "__main__":
    try:
        sys.exit(main(parse_options()))
    except BenchmarkError as error:
        sys.exit(f"error: {error}")
