"""Peers on loopback that misbehave: they die, stall or flood."""

import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress

PATIENCE = 30


def reset(connection):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    connection.close()


def run_until(network, condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        network.wait(0.01)


def pour(network, connection, data):
    """Send as the network reads, until all is sent or it has hung up."""
    connection.setblocking(False)
    rest, deadline = memoryview(data), time.monotonic() + PATIENCE
    with suppress(ConnectionError):
        while rest:
            assert time.monotonic() < deadline
            with suppress(BlockingIOError):
                rest = rest[connection.send(rest) :]
            network.wait(0)


@contextmanager
def dying_server(answer, die):
    """Yields its HOST:PORT. It hears something, sends `answer`, and dies."""

    def serve():
        with suppress(OSError), listener.accept()[0] as connection:
            connection.settimeout(PATIENCE)
            connection.recv(65536)
            connection.sendall(answer)
            die(connection)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        yield f"127.0.0.1:{listener.getsockname()[1]}"
        thread.join()
