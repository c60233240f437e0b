import pytest

from tests.support import write_recordings

SENTENCES = {
    "F01": {
        "a": "北京/bei3 jing1 | 的/de5 | 会议/hui4 yi4 | , | 很/hen2 | 好/hao3",
        "b": "你/ni2 | 好/hao3 | , | 我/wo3 | 在/zai4 | 这儿/zher4 | 开会/kai1 hui4",
        "c": "东北/dong1 bei3 | , | 京剧/jing1 ju4 | 不/bu2 | 是/shi4 | 女儿/nv3 er2 | 的/de5",
    },
    "M01": {
        "a": "西安/xi1 an1 | 先/xian1 | 开/kai1 | 汇报会/hui4 bao4 hui4",
        "d": "我/wo3 | 去/qu4 | 北京/bei3 jing1 | , | 你/ni3 | 也/ye3 | 去/qu4",
    },
}


@pytest.fixture(scope="session")
def spoken():
    """Each speaker's sentences by file name, as `support.write_recording` takes them."""
    return SENTENCES


@pytest.fixture(scope="session")
def small(new_corpus, tmp_path_factory):
    """Five synthetic recordings of two speakers. Tests must not change it."""
    root = tmp_path_factory.mktemp("small")
    with new_corpus() as corpus:
        for speaker, sentences in SENTENCES.items():
            corpus.import_paths(write_recordings(root, speaker, sentences))
        yield corpus


@pytest.fixture(scope="session")
def tibetan(new_corpus, tmp_path_factory):
    folder = write_recordings(tmp_path_factory.mktemp("tibetan"), "T01", {"t": "一二三四五/a1 a1 a1 a1 a1"})
    rows = [("bod", "བོད"), ("skad", "སྐད/"), ("la", "ལ/"), ("dga'", "དགའ"), ("po", "པོ/")]
    lines = [f"{0.2 + n / 4} {0.45 + n / 4} {wylie} {text}\n" for n, (wylie, text) in enumerate(rows)]
    (folder / "t.slib").write_text("".join(lines), encoding="utf-8")
    with new_corpus() as corpus:
        assert corpus.import_paths(folder, language="bod").refused == []
        yield corpus
