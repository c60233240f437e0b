import pytest
from matplotlib.figure import Figure

from corpusdb import CorpusError
from corpusdb.query import figures


@pytest.fixture
def drawn(monkeypatch):
    """The figures that were saved."""
    saved, save = [], Figure.savefig

    def keep(figure, *arguments, **options):
        saved.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keep)
    return saved


def labels(figure):
    return {axes.get_ylabel(): [text.get_text() for text in axes.texts] for axes in figure.axes[3:]}


def test_tones_have_the_shapes_that_were_hummed(small, tmp_path, drawn):
    small.plot("tones", tmp_path / "new/tones.png", speaker="F01")
    assert (tmp_path / "new/tones.png").read_bytes().startswith(b"\x89PNG")
    rise = {
        line.get_label()[:6]: line.get_ydata()[-1] - line.get_ydata()[0] for line in drawn[0].axes[0].lines
    }
    assert rise["Tone 4"] < -6 < -1 < rise["Tone 1"] < 1 < 4 < rise["Tone 2"]


def test_durations_and_coverage(small, tibetan, tmp_path, drawn, cli):
    for corpus in (small, tibetan):
        assert cli("-C", corpus.folder, "plot", "durations", "-o", tmp_path / "a.SVG").code == 0
        assert cli("-C", corpus.folder, "plot", "coverage", "-o", tmp_path / "a.pdf").code == 0
    assert b"<svg" in (tmp_path / "a.SVG").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert drawn[0].axes[0].get_legend_handles_labels()[1][1] == "Last in a phrase: median 250 ms (n = 9)"
    assert [len(figure.axes) for figure in drawn] == [2, 2, 1, 1]


def test_a_recording_has_hanzi_if_a_font_does(small, tmp_path, drawn):
    if not figures.can_draw("汉"):
        pytest.skip("no CJK font is installed")
    small.plot("recording", tmp_path / "d.pdf", file="d", start=0.72, end=1.3)
    assert labels(drawn[0]) == {"pinyin": ["bei3", "jing1"], "hanzi": ["北", "京"], "words": ["北京"]}


def test_without_fonts_a_recording_is_spelt_out_quietly(small, tibetan, tmp_path, drawn, monkeypatch, caplog):
    monkeypatch.setattr(figures, "_fonts", lambda: {"DejaVu Sans": frozenset(range(0x250))})
    small.plot("recording", tmp_path / "d.png", file="d", start=0.72, end=1.3)
    tibetan.plot("recording", tmp_path / "t.png", file="t")
    assert labels(drawn[0]) == {"pinyin": ["bei3", "jing1"], "words": ["bei3 jing1"]}
    assert labels(drawn[1])["words"] == ["bod skad", "la", "dga' po"]
    assert (figures.legible("王$\n😀"), caplog.text) == ("wang2$ ?", "")


@pytest.mark.parametrize(
    ("kind", "name", "options", "message"),
    [
        ("tones", "a.jpg", {}, ".png, .svg or .pdf"),
        ("vowels", "a.png", {}, "choose one of"),
        ("tones", "a.png", {"start": 1}, "for a recording"),
        ("recording", "a.png", {}, "needs a file"),
        ("recording", "a.png", {"file": "a"}, "--speaker"),
        ("recording", "a.png", {"file": "z"}, "no file 'z'"),
        ("recording", "a.png", {"file": "d", "start": 9}, "lasts 2.35 s"),
        ("recording", "a.png", {"file": "d", "start": 1, "end": 0.5}, "cannot plot"),
    ],
)
def test_a_refusal_writes_nothing(small, tmp_path, kind, name, options, message):
    with pytest.raises(CorpusError, match=message):
        small.plot(kind, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", ["tones", "durations", "coverage"])
def test_an_empty_corpus_has_nothing_to_plot(corpus, tmp_path, kind):
    with pytest.raises(CorpusError, match="import"):
        corpus.plot(kind, tmp_path / "a.png")
