"""An HTTP server on the loopback address that serves ranges of files, and counts what it sends.

The tests use it too.
"""

import contextlib
import re
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit


@dataclass
class Reply:
    """`headers` may state a Content-Length that the body falls short of."""

    status: int
    headers: dict[str, str] = field(default_factory=dict)
    body: bytes = b""


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: "Server"

    def do_GET(self) -> None:
        with self.server.lock:
            self.server.paths.append(self.path)
            number = len(self.server.paths)
        time.sleep(self.server.delay)
        reply = self.server.alter(number, self.path, self.file_reply())
        with self.server.lock:
            self.server.bytes_sent += len(reply.body)
            self.server.bytes_in_ranges += len(reply.body) if reply.status == 206 else 0
        headers = {"Content-Length": str(len(reply.body)), **reply.headers}
        self.close_connection = int(headers["Content-Length"]) != len(reply.body)
        self.send_response(reply.status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    def file_reply(self) -> Reply:
        path = self.server.folder / urlsplit(self.path).path.lstrip("/")
        if not path.is_file():
            return Reply(404)
        status = path.stat()
        headers = {"ETag": f'"{status.st_mtime_ns}"'}
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if not wanted:
            return Reply(200, headers, path.read_bytes())
        first, last = int(wanted[1]), min(int(wanted[2]), status.st_size - 1)
        if first > last:
            return Reply(416, {"Content-Range": f"bytes */{status.st_size}"})
        with path.open("rb") as file:
            file.seek(first)
            headers["Content-Range"] = f"bytes {first}-{last}/{status.st_size}"
            return Reply(206, headers, file.read(last + 1 - first))

    def handle(self) -> None:
        with contextlib.suppress(OSError):  # a client may hang up when it has had enough
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        pass


class Server(ThreadingHTTPServer):
    """Waits `delay` seconds before each reply. `alter` may give another reply in its place."""

    request_queue_size = 128

    def __init__(self, folder: Path, delay: float, tls: ssl.SSLContext | None) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_port}"
        self.folder, self.delay = folder, delay
        self.alter: Callable[[int, str, Reply], Reply] = lambda number, path, reply: reply
        self.lock = threading.Lock()
        self.reset()

    def reset(self) -> None:
        self.paths: list[str] = []
        self.bytes_sent = self.bytes_in_ranges = 0


@contextlib.contextmanager
def serving(folder: Path, delay: float = 0, tls: ssl.SSLContext | None = None) -> Iterator[Server]:
    with Server(folder, delay, tls) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
