"""The Boba programs in examples/, as each compiler builds them."""

import http.client
import socket
import struct

import pytest

from samples import assert_fails, assert_prints
from test import ROOT


@pytest.fixture
def build(shell, boba):
    def build_example(name):
        assert_prints(shell(boba, ROOT / f"examples/{name}.bb", "-o", name), "")
        return f"./{name}"

    return build_example


def test_brainfuck(shell, build, write):
    brainfuck = build("brainfuck")
    triangle = "".join("*" * width + "\n" for width in range(1, 9))
    assert_prints(shell(brainfuck, ROOT / "examples/triangle.bf"), triangle)
    assert_prints(
        shell(brainfuck, write("reverse.bf", ">,[>,]<[.<]"), stdin="stressed"), "desserts"
    )
    assert_prints(shell(brainfuck, write("wrap.bf", "[.]-.+.")), "\udcff\0")
    for code, cause in [("[[]", "no `]`"), ("[]]", "no `[`"), ("<", "tape"), ("+[>+]", "tape")]:
        assert_fails(shell(brainfuck, write("wrong.bf", code)), cause)


def test_spheres(shell, build, tmp_path):
    assert_prints(shell(build("spheres"), "image.ppm"), "")
    magic, *numbers = (tmp_path / "image.ppm").read_text().split()
    width, height, brightest, *samples = map(int, numbers)
    assert (magic, width, height, brightest) == ("P3", 480, 320, 255)
    assert len(samples) == width * height * 3 and 0 <= min(samples) < max(samples) <= 255

    def colour(x, y):
        return samples[(y * width + x) * 3 :][:3]

    for channel, (x, y) in enumerate([(240, 160), (45, 200), (410, 230)]):
        assert colour(x, y).index(max(colour(x, y))) == channel
    assert sum(colour(200, 110)) > 2 * sum(colour(290, 220)), "the sun is at the upper left"


@pytest.fixture
def port(build, start):
    """Starts the HTTP server on a free port."""
    server = start(build("http_server"), "--port", "0")
    return int(server.stdout.readline().removeprefix("Listening on http://127.0.0.1:")[:-2])


def fetch(port, path, method="GET"):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    connection.request(method, path)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_http_server_answers(port):
    assert fetch(port, "/") == (200, "Hello from Boba! Try /count and /echo/anything.\n")
    assert fetch(port, "/echo/a-b") == (200, "a-b\n")
    assert fetch(port, "/other")[0] == 404
    assert fetch(port, "/", "DELETE")[0] == 501
    assert fetch(port, "/count") == (200, "5\n")


def test_http_server_outlives_its_clients(port):
    with socket.create_connection(("127.0.0.1", port)) as unfinished:
        unfinished.sendall(b"GET / HT")
        unfinished.shutdown(socket.SHUT_WR)
        assert unfinished.recv(100).startswith(b"HTTP/1.1 400 ")
    with socket.create_connection(("127.0.0.1", port)) as hangs_up:
        hangs_up.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    assert fetch(port, "/count") == (200, "3\n")


def test_http_server_finds_its_port_taken(shell, port):
    assert_fails(shell("./http_server", "--port", str(port)), "Address already in use")
