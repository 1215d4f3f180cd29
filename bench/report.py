"""Measurements as tables, in plain text or Markdown, and as a chart."""

import dataclasses
import platform
import re
from pathlib import Path
from statistics import geometric_mean

from builds import Build
from suite import GCC, LUAJIT, NODE, OURS, Benchmark, Sample, checked, tool

PEERS = (LUAJIT, NODE, GCC)
Table = list[list[str]]


@dataclasses.dataclass(frozen=True)
class Row:
    benchmark: Benchmark
    samples: dict[str, Sample]

    def time_ratio(self, peer: str) -> float:
        return self.samples[OURS].seconds / self.samples[peer].seconds

    def memory_ratio(self, peer: str) -> float:
        return self.samples[OURS].peak_kilobytes / self.samples[peer].peak_kilobytes


def times(rows: list[Row]) -> Table:
    runners = (OURS, *PEERS)
    table = [
        [
            "Benchmark",
            *(f"{runner} s" for runner in runners),
            *(f"÷ {peer}" for peer in PEERS),
            *(f"{runner} MB" for runner in runners[:3]),
        ]
    ]
    for row in rows:
        samples = [row.samples.get(runner) for runner in runners]
        table.append(
            [
                row.benchmark.name,
                *(f"{it.seconds:.3f}" if it else "" for it in samples),
                *(f"{row.time_ratio(peer):.2f}" if peer in row.samples else "" for peer in PEERS),
                *(f"{it.peak_kilobytes / 1024:.1f}" if it else "" for it in samples[:3]),
            ]
        )
    return table


def means(rows: list[Row]) -> Table:
    """A mean is left blank unless every program of its set has that twin."""

    def group(name: str) -> list[Row]:
        return [row for row in rows if row.benchmark.group == name]

    sets = {
        "bob/": group("bob"),
        "applied/": group("applied"),
        "bob/ with a C twin": [row for row in group("bob") if GCC in row.samples],
        "boba/": group("boba"),
    }
    columns = [(f"time ÷ {peer}", Row.time_ratio, peer) for peer in PEERS]
    columns += [(f"memory ÷ {peer}", Row.memory_ratio, peer) for peer in (LUAJIT, NODE)]
    table = [["Geometric mean", "Programs", *(title for title, _, _ in columns)]]
    for name, members in sets.items():
        if members:
            cells = [
                f"{geometric_mean(ratio(row, peer) for row in members):.2f}"
                if all(peer in row.samples for row in members)
                else ""
                for _, ratio, peer in columns
            ]
            table.append([name, str(len(members)), *cells])
    return table


def build_times(builds: list[Build]) -> Table:
    return [["Build", "Lines", "ms", "Executable bytes"]] + [
        [it.name, f"{it.lines:,}", f"{it.seconds * 1000:.1f}", f"{it.executable_bytes:,}"]
        for it in builds
    ]


def layout(table: Table, *, markdown: bool) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [[row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in table]
    if not markdown:
        return "".join("  ".join(line).rstrip() + "\n" for line in lines)
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def machine(peers: set[str]) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    facts = [model[1] if model else platform.machine(), f"Linux {platform.release()}"]
    if LUAJIT in peers:
        facts.append(checked([tool("luajit"), "-v"]).decode().split(" --")[0])
    if NODE in peers:
        facts.append("Node " + checked([tool("node"), "--version"]).decode().strip())
    if GCC in peers:
        facts.append("gcc " + checked([tool("gcc"), "-dumpfullversion"]).decode().strip())
    return ", ".join(facts)


def chart(rows: list[Row]) -> str:
    """An SVG with three bars for each Bob program, scaled to the slowest of the three."""
    colours = {OURS: "#d9480f", LUAJIT: "#4263eb", NODE: "#74b816"}
    rows = [row for row in rows if row.samples.keys() >= colours.keys()]
    top, row_height, bar_height, column_width, name_width, bar_width = 64, 42, 11, 430, 160, 210
    per_column = (len(rows) + 1) // 2
    width, height = 2 * column_width, top + per_column * row_height + 8

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'

    def bar(x: float, y: float, length: float, colour: str) -> str:
        return f'<rect x="{x}" y="{y}" width="{length:.1f}" height="10" rx="2" fill="{colour}"/>'

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" font-family="sans-serif" font-size="13" fill="#212529">',
        f'<rect width="{width}" height="{height}" rx="6" fill="#fff"/>',
        text(20, 34, "Running time in seconds (shorter is faster)", 'font-size="16"'),
    ]
    for index, (runner, colour) in enumerate(colours.items()):
        x = width - 280 + 90 * index
        parts += [bar(x, 25, 16, colour), text(x + 22, 34, runner)]
    for index, row in enumerate(rows):
        x = index // per_column * column_width + name_width
        y = top + index % per_column * row_height
        parts.append(text(x - 8, y + 21, row.benchmark.source.stem, 'text-anchor="end"'))
        slowest = max(row.samples[runner].seconds for runner in colours)
        for runner, colour in colours.items():
            seconds = row.samples[runner].seconds
            length = bar_width * seconds / slowest
            parts.append(bar(x, y, length, colour))
            parts.append(text(x + length + 5, y + 9, f"{seconds:.2f}", 'font-size="10"'))
            y += bar_height
    return "\n".join([*parts, "</svg>\n"])
