"""A relay on loopback that stands between the command and a real ERP, and can interfere with its calls."""

import contextlib
import threading
import time
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx


@dataclass
class Call:
    path: str
    body: bytes
    is_write: bool
    moment: float


@contextlib.contextmanager
def relay(shop, answer):
    """`answer(call, forward)` gives the reply, or None to cut the connection. `forward()` gives the ERP's own."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            is_write = any(mark in self.path.encode() + body for mark in shop.write_marks)
            call = Call(self.path, body, is_write, time.monotonic())
            headers = {name: value for name, value in self.headers.items() if name not in ("Host", "Content-Length")}
            reply = answer(call, lambda: client.post(call.path, content=call.body, headers=headers))
            if reply is not None:
                self.send_response(reply.status_code)
                if "Retry-After" in reply.headers:
                    self.send_header("Retry-After", reply.headers["Retry-After"])
                self.end_headers()
                self.wfile.write(reply.content)

        def log_message(self, *_):
            pass

    with (
        httpx.Client(base_url=shop.url, timeout=300, trust_env=False) as client,
        HTTPServer(("127.0.0.1", 0), Handler) as server,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
