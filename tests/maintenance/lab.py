"""A corpus that has been worked on, all that a corpus holds, and an S3 server that can be made to fail."""

import threading
import uuid

from sqlalchemy import text
from werkzeug.serving import WSGIRequestHandler, make_server

from corpusdb.maintenance import catalogue
from tests.support import select, write_recordings

SENTENCES = {
    "a": "语音/yu3 yin1 | 处理/chu2 li3",
    "b": "北京/bei3 jing1 | , | 会议/hui4 yi4",
    "c": "银行/yin2 xing2 | 好/hao",
}
SAID = "北京语音会议"


def work_on(corpus, root):
    """Imports, an update that replaces audio, an edit, a revert, an account and a lexicon."""
    corpus.import_paths(write_recordings(root, "F01", SENTENCES | {"a": "语言/yu3 yan2"}))
    corpus.import_paths(write_recordings(root, "F01", SENTENCES), update=True)
    reason = 'tab\t, quote", back\\slash, \\. and 汉'
    corpus.edit(syllable(corpus, "行"), version=1, pinyin="hang2", user="ann", reason=reason)
    corpus.revert(corpus.edit(syllable(corpus, "京"), version=1, quality=2, user="bo").change)
    corpus.add_user("ann", role="annotator")
    (corpus.folder / "lexicon.txt").write_text("会议 hui4 yi4\n", encoding="utf-8")


def syllable(corpus, hanzi):
    return select(corpus, "SELECT min(id) FROM syllables WHERE hanzi = :hanzi", hanzi=hanzi)[0][0]


def audio_of(corpus, name):
    """The path of a file's blob."""
    ((blob,),) = select(corpus, "SELECT audio FROM files WHERE name = :name", name=name)
    return corpus.folder / "blobs" / blob[:2] / blob


def flip_a_byte(path, at=5000):
    data = bytearray(path.read_bytes())
    data[at] ^= 1
    path.write_bytes(data)


def all_rows(store):
    """Every table's rows, in an order that no collation changes."""
    with store.snapshot() as connection:
        names = connection.scalars(
            text("SELECT tablename FROM pg_tables WHERE schemaname = 'corpusdb'")
        ).all()
        rows = {name: sorted(connection.execute(text(f"TABLE {name}")).all(), key=_order) for name in names}
        return rows | {"sequences": catalogue.sequences(connection)}


def _order(row):
    return [repr(value) for value in row if isinstance(value, int | str)]


def assert_refused(outcome, words):
    assert (outcome.code, outcome.err.count("\n")) == (1, 1), outcome
    assert words in outcome.err


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class FakeS3:
    """moto. While `fails(method)` is true, it answers 503."""

    def __init__(self):
        from moto.moto_server.werkzeug_app import create_backend_app

        self._moto = create_backend_app("s3")
        self._server = make_server("127.0.0.1", 0, self._answer, threaded=True, request_handler=_Quiet)
        self.endpoint = f"http://127.0.0.1:{self._server.port}"
        self.bucket = f"speech-{uuid.uuid4().hex[:8]}"
        self.url = f"s3://{self.bucket}/lab?endpoint={self.endpoint}"
        self.requests = []
        self.fails = lambda method: False

    def __enter__(self):
        assert self._moto.test_client().put(f"/{self.bucket}", base_url=self.endpoint).status_code == 200
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def _answer(self, environ, start_response):
        self.requests.append((environ["REQUEST_METHOD"], environ.get("HTTP_RANGE")))
        if not self.fails(environ["REQUEST_METHOD"]):
            return self._moto(environ, start_response)
        environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        start_response("503 Service Unavailable", [])
        return [f"<Error><Code>SlowDown</Code>{environ.get('HTTP_AUTHORIZATION')}</Error>".encode()]
