"""A receiver of webhooks on loopback."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(SimpleNamespace(path=self.path, headers=self.headers, body=body))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if answer == "drip":
            return self.drip()
        *interim, answer = answer if isinstance(answer, list) else [answer]
        for status in interim:
            self.send_response(status)
            self.send_header("Link", "</style.css>; rel=preload")
            self.end_headers()
        if isinstance(answer, bytes):
            return self.wfile.write(answer)
        self.send_response(answer)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        return None

    do_GET = do_POST

    def drip(self):
        with suppress(OSError):
            self.wfile.write(b"HTTP/1.1 200 OK\r\nSlow: ")
            while True:
                self.wfile.write(b".")
                time.sleep(0.02)

    def log_message(self, *_):
        pass


@contextmanager
def receiving(tls=None):
    """Has `.url`, the `.requests` so far, and the `.answers` to give next (then 204).

    An answer is a status, a list of statuses to send in turn, raw bytes, or "drip".
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.requests, server.answers = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/hook?from=rtm"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
