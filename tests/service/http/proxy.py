"""A small reverse proxy on loopback, which shows a service under a path and tells it nothing of that."""

import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Forwarder(BaseHTTPRequestHandler):
    def forward(self):
        proxy = self.server
        if not self.path.startswith(f"{proxy.prefix}/"):
            return self.send_error(404)
        headers = {name: value for name, value in self.headers.items() if proxy.keeps_host or name != "Host"}
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        service = HTTPConnection(urlsplit(proxy.target).netloc, timeout=60)
        service.request(self.command, self.path.removeprefix(proxy.prefix), body, headers)
        reply = service.getresponse()
        self.send_response_only(reply.status)
        for name, value in reply.getheaders():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.read())
        return service.close()

    do_GET = do_POST = do_DELETE = forward


@contextmanager
def proxying(target, prefix="/mac", *, keeps_host=True):
    """Gives the proxy. Its `url` is where the service shows, and its `target` may be changed."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as proxy:
        proxy.target, proxy.prefix, proxy.keeps_host = str(target), prefix, keeps_host
        proxy.url = f"http://127.0.0.1:{proxy.server_port}{prefix}"
        threading.Thread(target=proxy.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
