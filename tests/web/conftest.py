import os
import shutil
from contextlib import ExitStack

import pytest

from corpusdb import Role
from tests.correction.looking import SENTENCE
from tests.web.serving import chromium, client, laptop, served


@pytest.fixture
def tokens(corpus, fill):
    """The corpus gets one file, and a user named after each role."""
    fill(a=SENTENCE)
    return {role.value: corpus.create_token(corpus.add_user(role, role=role).name) for role in Role}


@pytest.fixture
def url(corpus, tokens):
    with served(corpus) as url:
        yield url


@pytest.fixture
def as_(url, tokens):
    """`as_("viewer")` is an HTTP client with that role's token, and `as_(None)` one with none."""
    with ExitStack() as stack:
        yield lambda role: stack.enter_context(client(url, tokens.get(role)))


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install chromium to run the browser tests")
    from playwright.sync_api import expect

    expect.set_options(timeout=20_000)
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, url, tokens):
    """`visit("viewer", "/")` is a page in a browser of that user's own. A script's fault fails the test."""
    contexts, faults = [], []

    def note(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_page(role, path, **options):
        contexts.append(laptop(browser, url, tokens.get(role), **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", note)
        page.on("request", lambda request: request.url.startswith(url) or faults.append(request.url))
        page.goto(path)
        if path.startswith("/files/"):
            page.wait_for_selector("body.ready")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
