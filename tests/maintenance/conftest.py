import os
import shutil

import pytest

from corpusdb import Corpus, stop_server
from tests.external_server import PROGRAMS, external_server
from tests.maintenance.lab import FakeS3, work_on


@pytest.fixture(scope="package")
def external():
    """PostgreSQL 15, with passwords."""
    if not (PROGRAMS / "initdb").exists():
        pytest.skip("install postgresql-15 to run the tests on an external server")
    with external_server() as server:
        yield server


@pytest.fixture
def s3(monkeypatch, tmp_path):
    """A bucket on loopback. Whatever the client might look for, it finds nothing but this server."""
    with FakeS3() as fake:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("AWS_ENDPOINT_URL", fake.endpoint)
        monkeypatch.setenv("AWS_METADATA_ENDPOINT", fake.endpoint)
        monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(tmp_path / "aws-credentials"))
        monkeypatch.setenv("AWS_ACCESS_KEY_ID", "dummy-key")
        monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "dummy-secret")
        yield fake


@pytest.fixture
def worked(corpus, tmp_path_factory):
    """A corpus with some of everything in it."""
    work_on(corpus, tmp_path_factory.mktemp("recordings"))
    return corpus


@pytest.fixture(scope="package")
def _empty_at_rest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rest") / "corpus"
    Corpus.create(folder).close()
    return folder


@pytest.fixture
def embedded(_empty_at_rest, tmp_path):
    """The folder of an empty corpus with an embedded server of its own."""
    folder = shutil.copytree(_empty_at_rest, tmp_path / "embedded")
    yield folder
    stop_server(folder)
