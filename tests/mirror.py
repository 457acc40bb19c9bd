"""A server on loopback that stands in for every host, as ERPT_MIRROR allows."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pandas as pd

JSDELIVR, GITHUB = "cdn.jsdelivr.net", "raw.githubusercontent.com"


class Mirror(ThreadingHTTPServer):
    """It serves the pinned files under `data`/archive, and answers 404 to anything else.

    `replies[text]` answers instead for any path that has the text: bytes, a status, a status and
    bytes, a function of the path, 'silent', 'dropped', or 'cut', 'unframed' or 'altered' for a
    fault in the file. A list is used up a request at a time.
    """

    daemon_threads = True

    def __init__(self, data=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.data, self.replies, self.asked = data, {}, []
        self.closing = threading.Event()
        self.address = f"http://127.0.0.1:{self.server_port}"

    def count(self, text):
        return sum(text in path for path in self.asked)

    def reply(self, path):
        for text, reply in self.replies.items():
            if text in path and reply != []:
                reply = reply.pop(0) if isinstance(reply, list) else reply
                return reply(path) if callable(reply) else reply
        return None

    def file(self, path):
        _, host, rest = path.split("/", 2)
        if host not in (JSDELIVR, GITHUB) or self.data is None:
            return None
        rest = rest.removeprefix("gh/").replace("@", "/", 1) if host == JSDELIVR else rest
        if rest.endswith("mof_interventions.csv"):
            return operations(self.data)
        found = self.data / "archive" / rest
        return found.read_bytes() if found.is_file() else None


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(self.path)
        self.server.asked.append(path)
        reply = self.server.reply(path)
        if reply == "silent":
            self.server.closing.wait(5)
        if reply in ("silent", "dropped"):
            return
        status, body = reply if isinstance(reply, tuple) else (200, reply)
        if isinstance(reply, int):
            status, body = reply, b""
        elif not isinstance(body, bytes):
            whole = self.server.file(path)
            status, body = (404, b"") if whole is None else (200, whole)
        self.send_response(status)
        if reply != "unframed":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if reply == "altered":
            body = body.replace(b"3", b"4")
        self.wfile.write(body[: len(body) // 2] if reply in ("cut", "unframed") else body)

    def log_message(self, *_):
        pass


def operations(data):
    """The Ministry's list as it is pinned, rebuilt from the daily file. None is archived."""
    daily = pd.read_csv(data / "japan-intervention/japan_intervention_daily.csv", index_col="date")
    dollars, total = daily["yen_sold_for_usd_100m"], daily["yen_sold_total_100m"]
    lines = ["date,currency_pair,direction,amount_yen_billions,source_url,notes"]
    for money, sold in ("USD", dollars), ("EUR", (total - dollars).dropna()):
        for date, amount in sold[sold != 0].items():
            direction = f"sell_JPY_buy_{money}" if amount > 0 else f"sell_{money}_buy_JPY"
            lines.append(f"{date},{money}/JPY,{direction},{abs(amount) / 10},,")
    lines.append("1991-08-19,USD/DEM,sell_USD_buy_DEM,13.9,,")
    lines.append("2026-05-27,UNDISCLOSED,undisclosed_monthly_aggregate,11734.9,,")
    return "\n".join([*lines, ""]).encode()


@contextmanager
def serving(monkeypatch, cache, data=None):
    """Send every download to a mirror, on a computer with no folder of data."""
    from erpt_widgets.data.downloads import client

    with Mirror(data) as mirror:
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("ERPT_MIRROR", mirror.address)
        monkeypatch.setenv("ERPT_CACHE_DIR", str(cache))
        monkeypatch.setenv("ERPT_OFFLINE", "0")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("ERPT_DATA_DIR", raising=False)
        monkeypatch.setattr(client, "PAUSE", 0)
        try:
            yield mirror
        finally:
            mirror.closing.set()
            mirror.shutdown()
            client.forget_failures()
