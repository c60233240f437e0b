import pytest

from tests.correction.looking import SENTENCE
from tests.support import write_recordings


@pytest.fixture
def filled(corpus, fill):
    fill(a=SENTENCE)
    return corpus


@pytest.fixture
def rewrite(corpus, tmp_path):
    """`rewrite(change)` imports the sentence as `a`, after passing its slib text through a function."""

    def import_changed(change, **options):
        path = write_recordings(tmp_path, "F01", {"a": SENTENCE}) / "a.slib"
        path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")
        assert corpus.import_paths(path.parent, **options).refused == []

    return import_changed
