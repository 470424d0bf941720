"""The little of MCP and of WebSockets that the benchmark of the server needs."""
import http.client
import json
import re
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HELLO = {"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": {"name": "benchmark", "version": "1"}}


def request(method: str, params: object) -> bytes:
    return json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).encode()


@contextmanager
def serve(command: list[str], folder: Path) -> Iterator[int]:
    """Runs `serve` in a folder, and gives its port."""
    with subprocess.Popen([*command, "serve", "--port", "0", "--output", "out"], cwd=folder,
                          stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            yield next(int(found[1]) for line in process.stderr if (found := re.search(r":(\d+)/mcp", line)))
        finally:
            process.kill()


class McpClient:
    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self.headers = {"Content-Type": "application/json", "Accept": "application/json, text/event-stream"}
        self.post(request("initialize", HELLO))

    def post(self, body: bytes) -> bytes:
        self.connection.request("POST", "/mcp", body, self.headers)
        response = self.connection.getresponse()
        if session := response.getheader("Mcp-Session-Id"):
            self.headers["Mcp-Session-Id"] = session
        return response.read()

    def succeeds(self, tool: str, arguments: object) -> bool:
        return b'"isError":false' in self.post(request("tools/call", {"name": tool, "arguments": arguments}))


def open_page(port: int, page: str) -> socket.socket:
    """The socket on which an open page is pushed. Frames from a server are not masked, so its text can be searched."""
    live = socket.socket()
    live.settimeout(120)
    live.connect(("127.0.0.1", port))
    live.sendall(f"GET /live?page={page} HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\nConnection: Upgrade\r\n"
                 "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
                 "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n".encode())
    return live


def wait_for(live: socket.socket, text: str) -> None:
    received = b""
    while text.encode() not in received:
        if not (more := live.recv(1 << 20)):
            raise SystemExit("the server closed the page's socket")
        received = received[-len(text):] + more
