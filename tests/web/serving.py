"""A corpus served on loopback, and browsers to look at it, for tests and benchmarks."""

import queue
import re
import shutil
import subprocess
import threading
from contextlib import contextmanager

import httpx

from corpusdb.web.server import listen, make_server
from tests.support import COMMAND

PASSWORD = "a long password"
_QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


@contextmanager
def served(corpus, **options):
    """The URL of a server in a thread of this process."""
    server = make_server(corpus, **options)
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def serve_command(folder, port=0):
    """`corpusdb serve` as a process, its URL, and a queue of the further lines that it prints."""
    words, lines = [*COMMAND, "-C", str(folder), "serve", "--port", str(port)], queue.Queue()
    with subprocess.Popen(words, stderr=subprocess.PIPE, encoding="utf-8") as process:
        reader = threading.Thread(target=lambda: [lines.put(line) for line in process.stderr])
        reader.start()
        try:
            line = lines.get(timeout=120)
            assert line.startswith("Serving"), line
            yield process, re.search(r"http://\S+", line)[0], lines
        finally:
            process.terminate()
            reader.join()


def client(url, token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    # Plain HTTP needs no certificates, and loading them costs more than a test.
    return httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60, verify=False)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET.split())
        yield browser
        browser.close()


def laptop(browser, url, token=None, locale="en"):
    """A browser context. A token stands in for a session, which saves hashing a password."""
    context = browser.new_context(base_url=url, viewport={"width": 1366, "height": 700}, locale=locale)
    if token:
        context.add_cookies([{"name": f"corpusdb_{url.rpartition(':')[2]}", "value": token, "url": url}])
    return context
