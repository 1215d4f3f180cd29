"""A signal that ends a Bob or Koby program keeps what it printed."""

import signal
import time

import pytest

from samples import each_engine, wait_until_blocked

each_signal = pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
SPIN = 'print("kept"); writeFile("ready", ""); while (true) {}'


@pytest.fixture
def start_until_ready(start, tmp_path):
    """Starts a program, and waits until it has written the file `ready`."""

    def start_and_wait(*command, **options):
        process = start("env", "--default-signal", *command, **options)
        while not (tmp_path / "ready").exists():
            assert process.poll() is None
            time.sleep(0.01)
        return process

    return start_and_wait


@each_signal
@pytest.mark.parametrize("command", ["bob a.bob", "bob --interpret a.bob", "bob b.bob", "bob repl"])
def test_what_was_printed_is_kept(start_until_ready, write, command, sent):
    write("b.bob", 'eval(readFile("a.bob"));')
    with write("a.bob", SPIN + "\n").open() as text:
        process = start_until_ready(*command.split(), stdin=text)
    process.send_signal(sent)
    assert (*process.communicate(), process.wait()) == ("kept\n", "", -sent)


@each_engine
@each_signal
def test_an_ignored_signal_stays_ignored(start_until_ready, engine, sent):
    text = 'writeFile("ready", ""); print(readLine());'
    process = start_until_ready(f"--ignore-signal={sent.name}", "bob", *engine, "-e", text)
    process.send_signal(sent)
    assert (*process.communicate("alive\n"), process.wait()) == ("alive\n", "", 0)


@each_engine
@pytest.mark.parametrize("width", [1, 100_000])
def test_no_line_is_cut_or_repeated_when_a_write_is_interrupted(start, engine, width):
    text = f'for (var n = 0; ; n = n + 1) put("{"x" * width}" + n);'
    process = start("koby", *engine, "-e", text)
    first = process.stdout.readline()
    wait_until_blocked(process)
    # As `timeout` does.
    process.terminate()
    process.terminate()
    lines = [first, *process.stdout]
    assert all(line == f"{'x' * width}{n}\n" for n, line in enumerate(lines))
    assert process.wait() == -signal.SIGTERM


def test_a_reader_that_takes_nothing_does_not_keep_the_program_alive(start):
    process = start("env", "--block-signal=ALRM", "bob", "-e", 'while (true) print("y");')
    process.stdout.readline()
    wait_until_blocked(process)
    process.terminate()
    assert process.wait() == -signal.SIGTERM


def test_the_signal_is_the_cause_though_the_reader_has_gone(start_until_ready):
    process = start_until_ready("bob", "-e", SPIN)
    process.stdout.close()
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT
