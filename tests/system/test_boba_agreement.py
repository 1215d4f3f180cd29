"""Both Boba compilers accept the same programs, and put the first error on the same line.

The programs are the golden ones, each spoilt a little at random. BOBA_MUTANTS says how many to try.
"""

import os
import random
import re

from test import ROOT

MUTANTS = int(os.environ.get("BOBA_MUTANTS", "300"))
SOURCES = [path.read_text() for path in sorted((ROOT / "tests/boba").rglob("*.bb"))]
WORDS = r"""to inline const buffer import if elif else while syscall reff debug true dup drop
int ptr void start xor -> : , - -1 0x 7 + < ! # \ " ' 'a' "a" é"""
INSERTIONS = [*WORDS.split(), "\n", "\n ", "\n  ", "\n    ", "\t", "\r", "\0", " "]


def mutant(seed):
    chance = random.Random(seed)
    pieces = re.findall(r"\s+|\S+", chance.choice(SOURCES))
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(pieces))
        new = chance.choice(["", chance.choice(pieces), chance.choice(INSERTIONS)])
        pieces[at] = chance.choice([new, f"{new} {pieces[at]}"])
    return "".join(pieces)


def test_the_compilers_agree(shell, write, self_hosted, tmp_path):
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    for seed in range(MUTANTS):
        write("a.bb", mutant(seed))
        rust, other = shell("bob", "check", "a.bb"), shell(self_hosted, "a.bb")
        rust_places = re.findall(r"(?m)^error.*\n +┌─ (\S+:\d+):", rust.stderr)
        other_places = re.findall(r"(?m)^(\S+:\d+):\d+: error", other.stderr)
        assert (rust.returncode, rust_places[:1]) == (other.returncode, other_places), (
            f"seed {seed}:\n{rust.stderr}\n{other.stderr}"
        )
