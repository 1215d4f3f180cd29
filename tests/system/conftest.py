"""Fixtures for tests that drive the built commands as a user would."""

import os
import subprocess

import pytest

import test as harness


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return harness.ROOT


@pytest.fixture(scope="session")
def compiler():
    """The path of `bob`; `koby` and `boba` lie beside it."""
    return harness.find_compiler()


@pytest.fixture
def shell(compiler, tmp_path):
    """Runs a command in the test's own folder, with the three commands on PATH."""

    def run(*command, stdin="", env=None, **options):
        path = f"{compiler.parent}{os.pathsep}{os.environ['PATH']}"
        defaults = {
            "cwd": tmp_path,
            "env": {**os.environ, "PATH": path, "BOB_LEAK_CHECK": "1", **(env or {})},
            "input": stdin,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "encoding": "utf-8",
            "errors": "surrogateescape",
            "timeout": harness.TIME_LIMIT_SECONDS,
        }
        return subprocess.run(command, **{**defaults, **options})

    return run


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in the test's own folder, and gives its path."""

    def write_file(name, contents):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return write_file
