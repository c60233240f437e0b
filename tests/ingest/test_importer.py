import signal
import subprocess
import time

import numpy as np
import pytest
import soundfile
from praatio import textgrid

from corpusdb import DeleteSyllable, InputError, import_into
from corpusdb.store.content import commit, load_span, preview
from corpusdb.store.files import load_files
from corpusdb.store.history import Change
from tests.support import COMMAND, RATE, hum, select, write_recording, write_recordings

MEETING = "语音/yu3 yin1 | 处理/chu2 li3 | , | 这儿/zher4 | 语/yu3"


def rewrite(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_a_file_fills_syllables_words_and_postings(corpus, fill):
    fill(a=MEETING)
    columns = "position, start_s, hanzi, pinyin, tone, word, position_in_word, prev_hanzi, next_pinyin"
    assert select(corpus, f"SELECT {columns} FROM corpus.syllables ORDER BY 1") == [
        (1, 0.2, "语", "yu3", 3, "语音", 1, "sil", "yin1"),
        (2, 0.45, "音", "yin1", 1, "语音", 2, "语", "chu2"),
        (3, 0.7, "处", "chu2", 2, "处理", 1, "音", "li3"),
        (4, 0.95, "理", "li3", 3, "处理", 2, "处", "sil"),
        (5, 1.4, "这儿", "zher4", 4, "这儿", 1, "sil", "yu3"),
        (6, 1.65, "语", "yu3", 3, "语", 1, "这儿", "sil"),
    ]
    assert select(corpus, "SELECT text, pinyin, start_s, end_s FROM corpus.words WHERE position = 2") == [
        ("处理", "chu2 li3", 0.7, 1.2)
    ]
    postings = {
        row[:2]: row[2] for row in select(corpus, "SELECT kind, term, occurrences FROM corpus.postings")
    }
    assert (postings["char", "语"], postings["word", "语"], postings["char", "儿"]) == (2, 1, 1)
    assert len(postings) == 4 + 6 + 5
    assert select(corpus, "SELECT citation FROM syllables WHERE position = 3") == [("chu3",)]
    assert corpus.check() == []


def test_acoustics_and_statistics(corpus, fill):
    fill(a="妈/ma1 | , | 骂/ma4 | , | 妈/ma1")
    (level, _, _), (_, fall, energy) = select(
        corpus, "SELECT f0_mean, f0_contour, energy FROM syllables WHERE position < 3 ORDER BY position"
    )
    assert level == pytest.approx(260, abs=2)
    assert fall == pytest.approx(np.linspace(280, 165, 10), abs=8)
    assert energy == pytest.approx(10 * np.log10(np.mean(hum("ma4") ** 2)), abs=0.1)
    assert select(corpus, "SELECT count, duration_mean FROM syllable_statistics WHERE pinyin = 'ma1'") == [
        (2, 0.25)
    ]
    assert select(corpus, "SELECT f0_median FROM speakers") == [(pytest.approx(260, abs=2),)]


def test_importing_again_changes_nothing_even_if_saved_another_way(corpus, fill):
    folder = fill(a=MEETING)
    before = select(corpus, "TABLE syllables")
    content = (folder / "a.slib").read_text(encoding="utf-8")
    (folder / "a.slib").write_text("\n" + content.replace(" ", "\t"), encoding="utf-16", newline="\r\n")
    report = corpus.import_paths(folder, folder / "a.slib")
    assert (report.imported, report.unchanged, report.refused) == (0, 1, [])
    assert select(corpus, "TABLE syllables") == before


def test_a_changed_source_needs_update_and_keeps_its_ids(corpus, fill):
    folder = fill(a=MEETING)
    ids = select(corpus, "SELECT id FROM syllables ORDER BY position")
    rewrite(folder / "a.slib", "chu2", "chu4")
    assert "--update" in corpus.import_paths(folder).refused[0].reason
    assert corpus.import_paths(folder, update=True, dry_run=True).updated == 1
    assert select(corpus, "SELECT max(version) FROM syllables") == [(1,)]
    assert corpus.import_paths(folder, update=True, user="ann").updated == 1
    assert select(corpus, "SELECT id FROM syllables ORDER BY position") == ids
    assert select(corpus, "SELECT pinyin, version FROM syllables WHERE version > 1") == [("chu4", 2)]
    assert select(corpus, "SELECT term FROM corpus.postings WHERE term LIKE 'chu_'") == [("chu4",)]
    assert select(corpus, "SELECT author, kind FROM changes") == [("ann", "update")]
    assert corpus.import_paths(folder).unchanged == 1


def test_update_takes_new_audio(corpus, fill):
    folder = fill(a=MEETING)
    write_recording(folder / "a", "好/hao3", rate=8000)
    assert corpus.import_paths(folder, update=True).updated == 1
    assert select(
        corpus,
        "SELECT hanzi, start_s, sample_rate FROM corpus.syllables JOIN corpus.files f ON f.id = file_id",
    ) == [("好", 0.2, 8000)]
    assert len(select(corpus, "TABLE postings")) == 3


def test_update_does_not_overwrite_a_correction_unasked(corpus, fill):
    folder = fill(a=MEETING)
    with corpus._store.transaction() as connection:
        span = load_span(connection, load_files(connection)[0])
        labels = [span.labels[0]._replace(quality=2), *span.labels[1:]]
        commit(connection, span, preview(connection, corpus._store.blobs, span, labels), Change("bo", "edit"))
    assert corpus.import_paths(folder, update=True).unchanged == 1
    rewrite(folder / "a.slib", "chu2", "chu4")
    for dry_run in (True, False):
        (refusal,) = corpus.import_paths(folder, update=True, dry_run=dry_run).refused
        assert "1 correction(s) made here by bo" in refusal.reason
    assert select(corpus, "SELECT max(quality) FROM syllables") == [(2,)]
    assert corpus.import_paths(folder, update=True, overwrite=True).updated == 1
    assert select(corpus, "SELECT max(quality) FROM syllables") == [(None,)]
    rewrite(folder / "a.slib", "0.200 0.450 yu3", "0.200 0.450 yu4")
    assert corpus.import_paths(folder, update=True).updated == 1


def test_a_bad_file_is_refused_in_one_line_and_the_rest_go_in(corpus, cli, tmp_path):
    folder = write_recordings(tmp_path, "F01", dict.fromkeys("abc", MEETING))
    (folder / "b.wav").write_bytes(b"RIFF not audio")
    outcome = cli("-C", corpus.folder, "import", folder, "--format", "json")
    assert (outcome.code, outcome.json["imported"], outcome.err.count("\n")) == (1, 2, 1)
    assert outcome.json["refused"][0]["path"] == str(folder / "b.wav")
    assert select(corpus, "SELECT name FROM files ORDER BY 1") == [("a",), ("c",)]


def test_strict_refuses_a_file_with_an_error(corpus, tmp_path):
    folder = write_recordings(tmp_path, "F01", {"a": MEETING, "b": "好/hoa3"})
    report = corpus.import_paths(folder, strict=True)
    assert report.imported == 1
    assert report.refused[0].reason.startswith("line 2: pinyin-illegal")


def test_a_dry_run_and_an_empty_folder_make_no_corpus(tmp_path):
    report = import_into(
        tmp_path / "corpus", write_recordings(tmp_path, "F01", {"a": "好/hoa3"}), dry_run=True
    )
    assert (report.imported, report.errors) == (1, 1)
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match="no recordings"):
        import_into(tmp_path / "corpus", tmp_path / "empty")
    assert not (tmp_path / "corpus").exists()


def test_the_speaker_option_wins(corpus, tmp_path):
    folder = write_recordings(tmp_path, "F01", {"a": MEETING})
    rewrite(folder / "a.slib", "0.000 0.200", "# speaker: M02\n0.000 0.200")
    corpus.import_paths(folder)
    corpus.import_paths(folder, speaker="O'Neil; --")
    assert select(corpus, "SELECT speaker FROM corpus.files ORDER BY id") == [("M02",), ("O'Neil; --",)]


def test_a_clip_is_timed_by_its_sound(corpus, tmp_path):
    for name in ("ma1", "ma3"):
        soundfile.write(tmp_path / f"{name}.wav", np.pad(hum(name), RATE // 2), RATE)
    corpus.import_paths(tmp_path)
    times = select(corpus, "SELECT start_s, end_s FROM corpus.syllables")
    assert times == [pytest.approx((0.5, 0.75), abs=0.015)] * 2


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_import_leaves_whole_files_and_a_rerun_finishes(corpus, tmp_path, sent):
    clause = " | ".join(["好/hao3"] * 20)
    folder = write_recordings(tmp_path, "F01", {"0": clause})
    for number in range(1, 250):
        for suffix in ("wav", "slib"):
            (folder / f"{number}.{suffix}").hardlink_to(folder / f"0.{suffix}")
    with subprocess.Popen(
        [*COMMAND, "-C", corpus.folder, "import", folder], stderr=subprocess.PIPE
    ) as process:
        while not select(corpus, "SELECT FROM files") and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(sent)
        assert b"Traceback" not in process.stderr.read()  # It ends when the workers have gone too.
    whole = "SELECT DISTINCT (SELECT count(*) FROM syllables WHERE file_id = files.id) FROM files"
    assert select(corpus, whole) == [(20,)]
    report = corpus.import_paths(folder)
    assert (report.imported + report.unchanged, report.refused) == (250, [])
    assert select(corpus, "SELECT count FROM syllable_statistics") == [(5000,)]


def test_baker_has_the_times_of_its_textgrids(baker, data):
    assert select(baker, "SELECT count(*), count(DISTINCT name) FROM files") == [(100, 100)]
    assert select(baker, "SELECT count(*) FROM corpus.syllables") == [(1155,)]
    for path in (data / "speech/baker-100/TextGrid").iterdir():
        phones = textgrid.openTextgrid(str(path), False).getTier("Phon").entries
        spoken = [phone for phone in phones if phone.label not in ("sil", "sp1")]
        ends = [phone.end for phone in spoken if phone.label[-1].isdigit()]
        pairs = zip(spoken, [None, *spoken], strict=False)
        starts = [phone.start for phone, before in pairs if not before or before.label[-1].isdigit()]
        query = "SELECT start_s, end_s FROM corpus.syllables WHERE file = :name ORDER BY position"
        stored = np.array(select(baker, query, name=path.stem))
        assert stored == pytest.approx(np.array([starts, ends]).T, abs=1 / 16000)


def test_baker_has_no_errors_and_few_warnings(baker):
    findings = baker.check()
    assert {finding.severity for finding in findings} <= {"warning"}
    assert len(findings) < 0.02 * 1155


@pytest.mark.parametrize(("form", "suffix"), [("slib", "slib"), ("textgrid", "TextGrid"), ("eaf", "eaf")])
def test_an_export_comes_back_with_only_its_own_edits(corpus, fill, tmp_path, form, suffix):
    source = fill(a=MEETING)
    first, _, third, *_ = corpus.syllables(corpus.file_id("a"))
    corpus.edit(first.id, version=1, quality=8, user="bo")
    corpus.export(tmp_path, to=form)
    assert corpus.import_paths(tmp_path).unchanged == 1
    rewrite(tmp_path / f"F01/a.{suffix}", "chu2", "chu4")
    assert corpus.import_paths(tmp_path, update=True).updated == 1
    assert select(corpus, "SELECT id, version FROM syllables WHERE version > 1 ORDER BY 1") == [
        (first.id, 2),
        (third.id, 2),
    ]
    assert "made here by bo" in corpus.import_paths(source, update=True).refused[0].reason
    corpus.edit(first.id, version=2, quality=2, user="cy")
    rewrite(tmp_path / f"F01/a.{suffix}", "chu4", "chu3")
    assert "made here by bo, cy" in corpus.import_paths(tmp_path, update=True).refused[0].reason


@pytest.mark.parametrize("position", [0, 3, 5])
def test_update_does_not_bring_back_a_deleted_syllable_unasked(corpus, fill, position):
    folder = fill(a=MEETING)
    corpus.correct([DeleteSyllable(corpus.syllables(corpus.file_id("a"))[position].id, version=1)], user="bo")
    rewrite(folder / "a.slib", "yin1", "yin4")
    assert "made here by bo" in corpus.import_paths(folder, update=True).refused[0].reason
