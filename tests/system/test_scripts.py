"""The scripts follow Cargo to its target folder."""

import shutil
import sys

import pytest

from samples import assert_prints

QUERIES = {
    "shell": ["bash", "-c", 'source scripts/common.sh; echo "$target"'],
    "harness": [sys.executable, "-c", "import test; print(test.target_folder())"],
    "bench": [sys.executable, "-c", "import run; print(run.target_folder())"],
}


@pytest.mark.parametrize("setting", ["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "config"])
@pytest.mark.parametrize("asker", QUERIES)
def test_each_setting_is_followed(shell, environment, write, root, tmp_path, asker, setting):
    for name in ("scripts/common.sh", "test.py"):
        write(name, (root / name).read_bytes())
    (tmp_path / "bench").mkdir()
    for module in (root / "bench").glob("*.py"):
        shutil.copy(module, tmp_path / "bench")
    write("Cargo.toml", "[workspace]\n")

    folder = tmp_path / 'a "target" folder'
    for name in ("CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR"):
        environment.pop(name, None)
    if setting == "config":
        write(".cargo/config.toml", f"build.target-dir = '{folder.name}'\n")
    else:
        environment[setting] = str(folder)
    assert_prints(shell(*QUERIES[asker], env={"PYTHONPATH": "bench"}), f"{folder}\n")
