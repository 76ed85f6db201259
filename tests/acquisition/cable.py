"""The network between the client and the stand-in: a relay on this computer that can fail."""

import socket
import threading
from contextlib import suppress


class Cable:
    def __init__(self, port):
        self._port, self._sockets, self._is_cut = port, [], False
        self._carries = threading.Event()
        self._carries.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def silence(self):
        """Nothing passes, and neither end is told. What was sent arrives after `mend`."""
        self._carries.clear()

    def cut(self):
        """Connections break, and so do new ones."""
        self._is_cut = True
        while self._sockets:
            _close(self._sockets.pop())

    def mend(self):
        self._is_cut = False
        self._carries.set()

    def remove(self):
        _close(self._listener)
        self.cut()
        self._carries.set()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                if self._is_cut:
                    _close(near)
                    continue
                self._sockets.append(near)
                self._sockets.append(far := socket.socket())
                for ends in ((near, far), (far, near)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with suppress(OSError):
                    far.connect(("127.0.0.1", self._port))
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._relay, args=ends, daemon=True).start()

    def _relay(self, source, target):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                self._carries.wait()
                target.sendall(data)
        self._carries.wait()
        _close(source)
        _close(target)


def _close(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
