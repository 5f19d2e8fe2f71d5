#!/usr/bin/env python3
"""Times `cocors lsp` from a change to its diagnostics, on Linux: latency.py COCORS GRAMMAR"""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

CHANGES = 100
URI = "file:///G.atg"


def main(command: str, grammar: str) -> None:
    server = subprocess.Popen([command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def exchange(message: dict[str, object]) -> None:
        assert server.stdin and server.stdout
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()
        length = int(server.stdout.readline().split(b":")[1])
        server.stdout.read(len(b"\r\n") + length)

    def cpu_ms() -> float:
        threads = Path(f"/proc/{server.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6

    exchange({"id": 1, "method": "initialize", "params": {"capabilities": {}}})
    text = Path(grammar).read_text(encoding="utf-8-sig")
    file = {"uri": URI, "languageId": "atg", "version": 0, "text": text}
    exchange({"method": "textDocument/didOpen", "params": {"textDocument": file}})

    # A blank leaves the grammar sound, so that every pass runs.
    start = {"line": 0, "character": 0}
    blank = {"range": {"start": start, "end": start}, "text": " "}
    cpu_before = cpu_ms()
    waits: list[float] = []
    for version in range(1, CHANGES + 1):
        params = {"textDocument": {"uri": URI, "version": version}, "contentChanges": [blank]}
        began = time.perf_counter()
        exchange({"method": "textDocument/didChange", "params": params})
        waits.append((time.perf_counter() - began) * 1e3)
    cpu = (cpu_ms() - cpu_before) / CHANGES
    print(f"median {statistics.median(waits):.0f} ms, slowest {max(waits):.0f} ms, CPU {cpu:.0f} ms")
    server.communicate()


if __name__ == "__main__":
    main(*sys.argv[1:])
