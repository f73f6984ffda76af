"""Downloads, from a server of our own on loopback."""

import dataclasses
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests

import permbees
from permbees.catalogue import storage, table

CONTENT = (storage.examples_folder() / "meadows140.tsp").read_bytes()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        body = {"/good": CONTENT, "/other": CONTENT[::-1], "/cut": CONTENT[:99]}.get(self.path)
        if self.path == "/busy":
            body = CONTENT if self.server.requests > 2 else None
        self.send_response(200 if body else 503 if self.path == "/busy" else 404)
        self.send_header("Content-Length", str(len(CONTENT) if body else 0))
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A server whose `offer(path)` makes "remote" the catalogue's only instance."""
    monkeypatch.setenv("PERMBEES_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(storage, "RETRY_SECONDS", (0, 0, 0))
    example = table.named("meadows140")

    def offer(path):
        entry = dataclasses.replace(
            example,
            name="remote",
            set="far",
            file="far/remote.tsp",
            sha256=hashlib.sha256(CONTENT).hexdigest(),
            url=f"http://127.0.0.1:{running.server_port}{path}",
        )
        monkeypatch.setattr(table, "entries", lambda: (entry,))
        return entry

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.offer = 0, offer
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_good_file_is_downloaded_once_and_again_if_damaged(server, cli, tmp_path):
    server.offer("/good")
    cached = tmp_path / "cache" / "data" / "far" / "remote.tsp"
    assert cli("fetch", "far").out == f"{cached}\n"
    assert permbees.load("remote").size == 140
    assert server.requests == 1
    cached.write_text("damaged")
    assert permbees.load("remote").size == 140
    assert server.requests == 2


@pytest.mark.parametrize(
    ("path", "cause"), [("/other", "wrong checksum"), ("/cut", "cut off"), ("/none", "404")]
)
def test_a_bad_download_is_refused_and_not_kept(server, tmp_path, path, cause):
    server.offer(path)
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load("remote")
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]


def test_without_a_network_the_message_says_what_to_do(server, cli, tmp_path):
    entry = server.offer("/good")
    server.shutdown()
    server.server_close()
    status, _, err = cli("solve", "remote")
    folder = tmp_path / "cache" / "data" / "far"
    assert status == 2
    assert f"Get {entry.url} and put it in {folder}" in err
    (folder / "remote.tsp").write_bytes(CONTENT)
    assert permbees.load("remote").size == 140


def test_a_busy_server_is_asked_again_and_the_file_gets_the_usual_mode(server, write):
    path = storage.fetch(server.offer("/busy"))
    assert path.read_bytes() == CONTENT
    assert server.requests == 3
    assert path.stat().st_mode == write("usual", "x").stat().st_mode


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (requests.exceptions.SSLError("[SSL: CERTIFICATE_VERIFY_FAILED]"), "is not trusted"),
        (requests.exceptions.InvalidSchema("Missing dependencies for SOCKS support."), "pysocks"),
        (requests.exceptions.ProxyError(), "the proxy"),
    ],
)
def test_a_failure_has_its_true_cause(server, monkeypatch, error, cause):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(requests, "get", fail)
    with pytest.raises(permbees.InputError, match=cause):
        storage.fetch(server.offer("/good"))
