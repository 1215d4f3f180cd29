"""Fixtures for tests that drive the built commands as a user would."""

import contextlib
import os
import signal
import subprocess
import threading

import pexpect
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
def temporary_folder(tmp_path_factory):
    """The TMPDIR of the commands that a test runs."""
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture
def environment(compiler, temporary_folder, tmp_path_factory):
    """Puts the three commands on PATH, and keeps them away from the user's settings and files."""
    return {
        **{name: value for name, value in os.environ.items() if name != "NO_COLOR"},
        "PATH": f"{compiler.parent}{os.pathsep}{os.environ['PATH']}",
        "TMPDIR": str(temporary_folder),
        "XDG_STATE_HOME": str(tmp_path_factory.mktemp("state")),
        "BOB": str(compiler),
        "BOB_LEAK_CHECK": "1",
    }


@pytest.fixture
def shell(environment, tmp_path):
    """Runs a command in the test's own folder."""

    def run(*command, stdin="", env=None, **options):
        defaults = {
            "cwd": tmp_path,
            "env": {**environment, **(env or {})},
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
def unprivileged(shell):
    """As `shell`, but file permissions hold even for root."""
    rights = "-dac_override,-dac_read_search"
    prefix = ["setpriv", f"--bounding-set={rights}", f"--inh-caps={rights}"]
    return lambda *command, **options: shell(*prefix * (os.getuid() == 0), *command, **options)


@pytest.fixture
def with_disk(shell, tmp_path):
    """Runs a shell script while the folder `disk` is a file system that only the script sees."""
    (tmp_path / "disk").mkdir()

    def run(mount_options, script):
        mount = f"mount -t tmpfs -o {mount_options} none disk"
        return shell("unshare", "--map-root-user", "--mount", "sh", "-c", f"{mount} && {script}")

    if run("rw", "true").returncode:
        pytest.skip("this system allows no private mounts")
    return run


@pytest.fixture(scope="session")
def self_hosted(tmp_path_factory):
    """The path of the compiler that fasm makes of bootstrap/boba.asm, with `lib` beside it."""
    return harness.assemble_self_hosted(tmp_path_factory.mktemp("self-hosted"))


@pytest.fixture(params=["rust", "self-hosted"])
def boba(request):
    """The `boba` command of each compiler in turn."""
    return "boba" if request.param == "rust" else request.getfixturevalue("self_hosted")


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in the test's own folder, and gives its path."""

    def write_file(name, contents):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return write_file


@pytest.fixture
def assembler(tmp_path_factory):
    """Gives the environment in which a shell script stands in for fasm."""

    def create(script):
        path = tmp_path_factory.mktemp("assembler") / "fasm"
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return {"FASM": str(path)}

    return create


def heed_interrupts():
    """In the background or under nohup, the tests' children would start with these ignored."""
    for interrupt in (signal.SIGINT, signal.SIGHUP):
        signal.signal(interrupt, signal.SIG_DFL)


@pytest.fixture
def start(environment, tmp_path):
    """As `shell`, but does not wait. Whatever is still running at the end of the test is killed."""
    with contextlib.ExitStack() as cleanup:

        def start_process(*command, env=None, **options):
            pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            process = subprocess.Popen(
                command,
                cwd=tmp_path,
                env={**environment, **(env or {})},
                text=True,
                start_new_session=True,
                preexec_fn=heed_interrupts,
                **{**pipes, **options},
            )
            cleanup.enter_context(process)
            watchdog = threading.Timer(harness.TIME_LIMIT_SECONDS, process.kill)
            watchdog.start()
            cleanup.callback(watchdog.cancel)
            cleanup.callback(process.kill)
            return process

        yield start_process


@pytest.fixture
def terminal(environment, tmp_path):
    """Starts a command on a pseudo-terminal, and gives pexpect's handle on it."""
    with contextlib.ExitStack() as cleanup:

        def spawn(*command, env=None):
            child = pexpect.spawn(
                command[0],
                list(command[1:]),
                cwd=tmp_path,
                env={**environment, "TERM": "xterm", **(env or {})},
                encoding="utf-8",
                timeout=harness.TIME_LIMIT_SECONDS,
                preexec_fn=heed_interrupts,
            )
            child.delaybeforesend = None
            return cleanup.enter_context(child)

        yield spawn


@pytest.fixture
def files(tmp_path, temporary_folder):
    """Lists what is in the test's own folder, and checks that no temporary file is left."""

    def list_files():
        assert list(temporary_folder.iterdir()) == []
        return sorted(str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*"))

    return list_files
