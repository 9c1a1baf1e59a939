"""A relay on loopback that stands between the command and a real ERP, and can lose a reply."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx


@contextlib.contextmanager
def relay(shop, lose_write):
    """The write with this number, counted from 1, reaches the ERP, but the connection is cut before its reply."""
    writes = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            headers = {name: value for name, value in self.headers.items() if name.lower() != "host"}
            reply = client.post(self.path, content=body, headers=headers)
            if any(mark in self.path.encode() + body for mark in shop.write_marks):
                writes.append(body)
                if len(writes) == lose_write:
                    return
            self.send_response(reply.status_code)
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
