import gzip
import json
from datetime import datetime, timedelta

import numpy as np
import pytest
import soundfile
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from corpusdb import ConflictError, InputError, NotFoundError
from corpusdb.export.names import Names
from corpusdb.formats import slib
from tests.annotations import annotations
from tests.support import RATE, hum, select

TIERED = ["slib", "textgrid", "eaf"]
HELLO, NEWS = "你好/ni2 hao3 | , | 玩儿/wanr2", "北京/bei3 jing1 | 新闻/xin1 wen2"
SPOKEN = "file, speaker, position, hanzi, pinyin, start_s, end_s, word"


def spoken(corpus, columns=SPOKEN):
    return select(corpus, f"SELECT {columns} FROM corpus.syllables ORDER BY file, position")


def everything(corpus):
    """All that the corpus knows, but for ids, source lines and which readings it guessed."""
    name = "(SELECT name FROM files WHERE id = file_id)"
    own = "- 'id' - 'file_id' - 'speaker_id' - 'line' - 'reading_guessed'"
    queries = [
        "SELECT name, audio, language, recorded_at, details FROM files ORDER BY name",
        f"SELECT {name}, position, to_jsonb(t) {own} FROM syllables t ORDER BY 1, 2",
        f"SELECT {name}, position, to_jsonb(t) {own} FROM tiers t ORDER BY 1, 2",
        f"SELECT {name}, tier, position, start_sample, end_sample, label FROM intervals ORDER BY 1, 2, 3",
        f"SELECT {name}, code, message FROM findings ORDER BY 1, 2, 3",
    ]
    return [spoken(corpus), *(select(corpus, query) for query in queries)]


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture
def again(new_corpus):
    """What a look at a new corpus gives, once a folder has been imported into it."""

    def look(folder, at=spoken):
        with new_corpus() as corpus:
            assert corpus.import_paths(folder).refused == []
            return at(corpus)

    return look


@pytest.fixture
def programme(corpus, tmp_path):
    """Half a minute in stereo: A says eight sentences of six syllables, then B two, with a note over all."""
    rows, parts, now = ["# recorded: 2008-03-01 19:00"], [], 0.0
    for sentence in range(10):
        rows.append(f"# speaker: {'A' if sentence < 8 else 'B'}")
        parts.append(np.zeros(RATE))
        now += 1
        for syllable in ("bei3 北", "jing1 京/", "xin1 新", "wen2 闻/", "lian2 联", "bo1 播/"):
            said, hanzi = syllable.split()
            rows.append(f"{now} {now + 0.25} {said} {hanzi}")
            parts.append(hum(said))
            now += 0.25
    folder = tmp_path / "source"
    folder.mkdir()
    (folder / "news.slib").write_text(
        "\n".join([*rows, "# tier: notes", "#| 0 25 studio\n"]), encoding="utf-8"
    )
    samples = np.concatenate(parts)
    soundfile.write(folder / "news.wav", np.column_stack([samples, samples / 2]), RATE, "PCM_24")
    corpus.import_paths(folder)
    return folder


@settings(max_examples=3, phases=[Phase.generate])
@given(st.lists(annotations(), min_size=8, max_size=8))
def test_export_then_import_gives_the_same_rows(new_corpus, tmp_path_factory, files):
    folder = tmp_path_factory.mktemp("source")
    for number, annotation in enumerate(files):
        (folder / f"{number}.slib").write_text(slib.write(annotation), encoding="utf-8")
        soundfile.write(
            folder / f"{number}.wav", hum("ma1", 1, annotation.sample_rate), annotation.sample_rate
        )
    with new_corpus() as corpus:
        assert corpus.import_paths(folder).refused == []
        for to in TIERED:
            corpus.export(target := tmp_path_factory.mktemp(to), to=to)
            with new_corpus() as copy:
                assert copy.import_paths(target).refused == []
                assert everything(copy) == everything(corpus)


@pytest.mark.parametrize("to", ["textgrid", "kaldi"])
def test_baker_comes_back(baker, again, tmp_path, to):
    report = baker.export(tmp_path, to=to)
    assert (report.files, report.recordings, report.syllables, report.warnings) == (100, 100, 1155, ())
    look = everything if to in TIERED else spoken
    assert again(tmp_path, look) == look(baker)


@pytest.mark.parametrize("to", ["kaldi", "lhotse"])
def test_our_import_reads_our_manifests(corpus, fill, programme, again, tmp_path, to):
    fill(a=HELLO, b=NEWS, only_pinyin="/ni2 | /hao3")
    corpus.export(tmp_path / "out", to=to)
    assert again(tmp_path / "out") == spoken(corpus)


@pytest.mark.parametrize("to", ["textgrid", "kaldi"])
def test_tibetan_comes_back(corpus, again, tmp_path, to):
    soundfile.write(tmp_path / "a.wav", hum("ma1", 1), RATE)
    (tmp_path / "a.slib").write_text("0.1 0.3 - བོད\n0.3 0.5 - སྐད/\n0.5 0.7 - ཡིན/\n", encoding="utf-8")
    corpus.import_paths(tmp_path)
    corpus.export(tmp_path / "out", to=to)
    assert again(tmp_path / "out") == spoken(corpus)
    assert len(spoken(corpus)) == 3


def test_kaldi_files_are_sorted_and_audio_is_what_kaldi_reads(corpus, fill, programme, tmp_path):
    fill("A-1", z=HELLO)
    fill("Li Na", z=NEWS)
    corpus.export(out := tmp_path / "out", to="kaldi")
    pairs = [line.split() for line in (out / "utt2spk").read_text().splitlines()]
    assert pairs == sorted(pairs) == sorted(pairs, key=lambda pair: pair[::-1])
    assert [speaker for _, speaker in pairs] == ["A", "A-1", "B", "Li_Na"]
    assert (out / "text").read_text(encoding="utf-8").splitlines()[1].endswith(" 你好 玩儿")
    paths = dict(line.split(None, 1) for line in (out / "wav.scp").read_text().splitlines())
    assert len(paths) == 3
    assert (soundfile.info(paths["news"]).channels, soundfile.info(paths["news"]).subtype) == (1, "PCM_16")


@pytest.mark.filterwarnings("ignore")
def test_lhotse_opens_both_manifests(corpus, fill, programme, tmp_path):
    lhotse = pytest.importorskip("lhotse")
    fill(a=HELLO)
    corpus.export(tmp_path / "l", to="lhotse", sample_rate=22050)
    corpus.export(tmp_path / "k", to="kaldi")
    manifests = [
        lhotse.load_manifest(tmp_path / f"l/{name}.jsonl.gz") for name in ("recordings", "supervisions")
    ]
    for recordings, supervisions in (manifests, lhotse.load_kaldi_data_dir(tmp_path / "k", RATE)[:2]):
        lhotse.validate_recordings_and_supervisions(recordings, supervisions, read_data=True)
        assert sorted(supervision.speaker for supervision in supervisions) == ["A", "B", "F01"]
    first = next(iter(lhotse.CutSet.from_manifests(*manifests).filter(lambda cut: cut.recording_id == "a")))
    assert first.load_audio().shape == (1, round(1.35 * 22050))
    assert first.supervisions[0].alignment["syllable"][2][:3] == ("wanr2", 0.9, 0.25)


def test_a_programme_is_cut_at_pauses_into_a_folder_a_speaker(corpus, programme, tmp_path):
    report = corpus.export(out := tmp_path / "out", cut=6)
    names = [*(f"A/news-000{number}" for number in range(1, 5)), "B/news-0005"]
    assert sorted(contents(out)) == [f"{name}.{kind}" for name in names for kind in ("slib", "wav")]
    assert (report.files, report.recordings, report.warnings) == (1, 5, ())
    whole, _ = soundfile.read(programme / "news.wav")
    for number, name in enumerate(names):
        piece = slib.read((out / f"{name}.slib").read_text(encoding="utf-8"), name)
        start = 0.75 + 5 * number
        assert np.array_equal(
            soundfile.read(out / f"{name}.wav")[0], whole[int(start * RATE) :][: int(4.5 * RATE)]
        )
        assert (len(piece.syllables), piece.syllables[0].start, piece.speaker) == (12, 0.25, name[0])
        assert piece.recorded_at == datetime(2008, 3, 1, 19) + timedelta(seconds=start)
        assert piece.tiers[0].intervals[0][:3] == (0, min(4.5, 25 - start), "studio")


def test_without_a_pause_in_reach_the_cut_is_between_words(corpus, programme, again, tmp_path):
    corpus.export(tmp_path / "out", to="textgrid", cut=1.3)
    assert max(soundfile.info(path).duration for path in tmp_path.glob("out/*/*.wav")) <= 1.3 + 1 / RATE
    assert again(tmp_path / "out", lambda copy: spoken(copy, "speaker, word")) == spoken(
        corpus, "speaker, word"
    )


def test_a_file_without_times_is_not_cut(corpus, tmp_path):
    soundfile.write(tmp_path / "a.wav", hum("ma1", 3), RATE)
    (tmp_path / "a.txt").write_text("北京新闻", encoding="utf-8")
    corpus.import_paths(tmp_path)
    report = corpus.export(tmp_path / "out", cut=1)
    assert report.recordings == 1
    assert report.warnings == ("a: longer than 1 s in places that have no times to cut at",)


def test_resampling_keeps_times_and_pitch(corpus, fill, again, tmp_path):
    fill(a=HELLO)
    corpus.export(tmp_path, sample_rate=44100)
    assert soundfile.info(tmp_path / "F01/a.wav").samplerate == 44100
    assert again(tmp_path) == spoken(corpus)
    pitch = again(tmp_path, lambda copy: spoken(copy, "f0_mean"))
    assert np.allclose(pitch, spoken(corpus, "f0_mean"), rtol=0.02)


def test_find_without_audio(cli, corpus, fill, tmp_path):
    fill(a=HELLO, b=NEWS)
    outcome = cli(
        "-C", corpus.folder, "export", tmp_path, "--find", "word:北京", "--no-audio", "--format", "json"
    )
    assert (outcome.code, outcome.json["files"]) == (0, 1)
    assert list(contents(tmp_path)) == ["F01/b.slib"]


def test_as_of(corpus, fill, tmp_path):
    folder = fill(a=HELLO)
    ((then,),) = select(corpus, "SELECT clock_timestamp()")
    corpus.export(tmp_path / "before")
    (folder / "a.slib").write_text("0.2 0.45 nin2 您\n", encoding="utf-8")
    corpus.import_paths(folder, update=True)
    fill(b=NEWS)
    corpus.export(tmp_path / "then", as_of=then)
    corpus.export(tmp_path / "now")
    assert contents(tmp_path / "then") == contents(tmp_path / "before")
    assert "您".encode() in contents(tmp_path / "now")["F01/a.slib"]


@pytest.mark.parametrize("to", [*TIERED, "kaldi", "lhotse"])
def test_a_file_that_would_change_stops_the_whole_export(corpus, fill, tmp_path, to):
    fill(a=HELLO, b=NEWS)
    corpus.export(tmp_path, to=to)
    first = contents(tmp_path)
    corpus.export(tmp_path, to=to)
    next(tmp_path.rglob("a.wav")).unlink()
    next(tmp_path.rglob("b.wav")).write_text("mine")
    edited = contents(tmp_path)
    with pytest.raises(ConflictError, match=r"b\.wav exists .* --overwrite"):
        corpus.export(tmp_path, to=to)
    assert contents(tmp_path) == edited
    corpus.export(tmp_path, to=to, overwrite=True)
    assert contents(tmp_path) == first


def test_speaker_metadata_goes_along(corpus, fill, again, tmp_path):
    folder = fill(a=HELLO)
    (folder / "speakers.csv").write_text("speaker,gender\nF01,female\n")
    corpus.import_paths(folder)
    corpus.export(tmp_path / "k", to="kaldi")
    corpus.export(tmp_path / "l", to="lhotse")
    corpus.export(tmp_path / "s")
    assert (tmp_path / "k/spk2gender").read_text() == "F01 f\n"
    assert (
        json.loads(gzip.decompress((tmp_path / "l/supervisions.jsonl.gz").read_bytes()))["gender"] == "female"
    )
    assert again(tmp_path / "s", lambda copy: select(copy, "SELECT details FROM speakers")) == [
        ({"gender": "female"},)
    ]


def test_names_are_safe_and_distinct():
    names = Names()
    given_names = ["../x", "a", "A", "a~2", "-rf", "con", "b:c\n", "", "语" * 100]
    assert list(map(names.claim, given_names)) == [
        "_._x",
        "a",
        "A~2",
        "a~2~2",
        "_rf",
        "_con",
        "b_c_",
        "_",
        "语" * 66,
    ]


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"to": "docx"}, InputError, "choose one of slib"),
        ({"sample_rate": 16}, InputError, "cannot resample"),
        ({"cut": float("nan")}, InputError, "cannot cut"),
        ({"find": "word:上海"}, NotFoundError, "widen the expression"),
        ({"as_of": datetime(2001, 1, 1)}, NotFoundError, "give a later time"),
    ],
)
def test_refusals_leave_nothing(corpus, fill, tmp_path, options, error, cause):
    fill(a=HELLO)
    with pytest.raises(error, match=cause):
        corpus.export(tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_target_that_is_a_file(corpus, fill, tmp_path):
    fill(a=HELLO)
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InputError, match="name another folder"):
        corpus.export(tmp_path / "out")
