"""`align` on a corpus."""

import numpy as np
import pytest

from corpusdb import InputError, NotFoundError, StoreError
from corpusdb.alignment import aligner, keeping
from corpusdb.store.content import load_rows
from corpusdb.store.files import load_files
from tests.alignment.speech import sentence, slib, speak, write, write_many
from tests.support import select


def times(corpus, file):
    query = "SELECT start_s, end_s FROM corpus.syllables WHERE file = :file ORDER BY position"
    return np.array(select(corpus, query, file=file), float)


def syllable(corpus, file, position):
    query = "SELECT id, version FROM corpus.syllables WHERE file = :file AND position = :position"
    return select(corpus, query, file=file, position=position)[0]


def edit(corpus, file, position, **fields):
    number, version = syllable(corpus, file, position)
    corpus.edit(number, version=version, user="lin", **fields)


@pytest.fixture
def spoken(corpus, tmp_path):
    made = write_many(tmp_path / "F01", range(8))
    corpus.import_paths(tmp_path / "F01")
    return made


def test_times_are_automatic_usable_and_in_the_history(corpus, spoken):
    steps = []
    report = corpus.align(user="ana", progress=lambda *step: steps.append(step))
    assert (report.files, report.syllables, report.untimed, report.skipped) == (8, 72, 0, [])
    assert steps == [(done, steps[0][1]) for done in range(steps[0][1] + 1)]
    for name, truth in spoken.items():
        assert times(corpus, name) == pytest.approx(truth.times, abs=0.06)
    assert select(corpus, "SELECT bool_and(automatic AND usable) FROM syllables") == [(True,)]
    assert select(corpus, "SELECT sum(count) FROM syllable_statistics") == [(72,)]
    assert select(corpus, "SELECT author, kind FROM changes") == [("ana", "align")] * 8
    corpus.revert(1)
    assert np.isnan(times(corpus, "000")).all()


def test_a_second_run_changes_nothing(corpus, spoken):
    corpus.align()
    report = corpus.align()
    assert (report.files, report.trained_s) == (0, 0)
    assert "--realign" in report.notes[0]
    assert select(corpus, "SELECT count(*) FROM changes") == [(8,)]


def test_the_model_is_kept_until_it_is_inadequate(corpus, spoken, tmp_path):
    def trains(speaker, seeds, **options):
        write_many(tmp_path / speaker, seeds)
        corpus.import_paths(tmp_path / speaker)
        report = corpus.align(**options)
        assert report.syllables == 9 * len(seeds)
        return report.trained_s > 0

    assert corpus.align().trained_s > 0
    assert not trains("F01", [10])
    assert trains("F01", range(11, 21))
    assert trains("M01", [30])
    assert not trains("M01", [31])
    assert trains("M01", [32], retrain=True)


def test_a_model_of_another_format_or_a_damaged_one_is_trained_again(corpus, spoken, monkeypatch):
    corpus.align()
    monkeypatch.setattr(keeping, "FORMAT", 0)
    assert corpus.align(realign=True).trained_s > 0
    select(corpus, "UPDATE assets SET blob = :blob RETURNING name", blob=corpus._store.blobs.put(b"junk"))
    assert corpus.align(realign=True).trained_s > 0


def test_realign_replaces_an_aligners_times_but_no_persons(corpus, spoken, tmp_path):
    truth = speak(sentence(50), 50)
    write(tmp_path / "F01", "machine", truth, slib(truth, 0.1, "# times: automatic\n"), "slib")
    write(tmp_path / "F01", "person", truth, slib(truth, 0.01), "slib")
    corpus.import_paths(tmp_path / "F01")
    edit(corpus, "machine", 1, start=0.3)
    before = times(corpus, "person"), times(corpus, "machine")
    corpus.align()
    assert (times(corpus, "machine") == before[1]).all()
    corpus.align(realign=True)
    assert (times(corpus, "person") == before[0]).all()
    assert (times(corpus, "machine")[0] == before[1][0]).all()
    assert times(corpus, "machine")[2:] == pytest.approx(truth.times[2:], abs=0.06)


def test_imported_times_may_be_declared_an_aligners(corpus, spoken, tmp_path):
    truth = speak(sentence(50), 50)
    write(tmp_path / "F01", "late", truth, slib(truth, 0.1), "slib")
    write(tmp_path / "M01", "other", truth, slib(truth, 0.01), "slib")
    corpus.import_paths(tmp_path)
    edit(corpus, "late", 1, start=0.3)
    before = times(corpus, "other"), times(corpus, "late")
    corpus.align(realign=True, imported=True, speaker="F01")
    assert (times(corpus, "other") == before[0]).all()
    assert (times(corpus, "late")[0] == before[1][0]).all()
    assert times(corpus, "late")[2:] == pytest.approx(truth.times[2:], abs=0.06)
    with pytest.raises(InputError, match="--speaker"):
        corpus.align(realign=True, imported=True)


def test_an_edit_made_meanwhile_is_kept(corpus, spoken, monkeypatch):
    edits = [{"start": 0.3, "end": spoken["000"].times[0, 1]}]
    compute = aligner.align_recording

    def interrupted(model, task):
        if edits:
            edit(corpus, "000", 1, **edits.pop())
        return compute(model, task)

    monkeypatch.setattr(aligner, "align_recording", interrupted)
    assert corpus.align().syllables == 71
    assert times(corpus, "000")[0, 0] == 0.3
    assert times(corpus, "000") == pytest.approx(spoken["000"].times, abs=0.06)


def test_doubts_are_findings_until_the_text_is_mended(corpus, tmp_path):
    write_many(tmp_path / "F01", range(20))
    write(tmp_path / "F01", "slip", speak("妈西八沙咪书他比"), "妈西兔沙咪书他比")
    corpus.import_paths(tmp_path / "F01")
    assert corpus.align().doubtful >= 1
    assert ("alignment-doubtful", 3) in [(found.code, found.position) for found in corpus.check(file="slip")]
    edit(corpus, "slip", 3, hanzi="八", pinyin="ba1")
    assert corpus.align(realign=True, file="slip").files == 1
    assert corpus.check(file="slip") == []


def test_workers_give_the_same_times(corpus, spoken, monkeypatch):
    corpus.align()
    alone = times(corpus, "003")
    monkeypatch.setattr(aligner, "_SECONDS_A_WORKER", 1)
    monkeypatch.setattr(aligner, "cores", lambda: 2)
    assert corpus.align(realign=True).syllables == 72
    assert (times(corpus, "003") == alone).all()


def test_a_file_whose_audio_is_lost_does_not_stop_the_rest(corpus, spoken, cli):
    select(corpus, "UPDATE files SET audio = repeat('0', 64) WHERE name = '002' RETURNING id")
    outcome = cli("-C", corpus.folder, "align", "--format", "json")
    assert (outcome.code, outcome.json["files"]) == (1, 7)
    assert [skipped["file"] for skipped in outcome.json["skipped"]] == ["002"]
    select(corpus, "UPDATE files SET audio = repeat('0', 64) RETURNING id")
    with pytest.raises(StoreError, match="verify"):
        corpus.align(retrain=True)


def test_one_short_file_is_timed_with_a_warning(corpus, tmp_path, cli):
    (truth,) = write_many(tmp_path / "F01", [3]).values()
    corpus.import_paths(tmp_path / "F01")
    outcome = cli("-C", corpus.folder, "align")
    assert outcome.code == 0
    assert "little to learn from" in outcome.err
    assert times(corpus, "003") == pytest.approx(truth.times, abs=0.06)


def test_tibetan_is_left_alone_and_wrong_requests_are_refused(corpus, tmp_path, cli):
    with pytest.raises(NotFoundError, match="import"):
        corpus.align()
    write(tmp_path / "T01", "hello", speak("妈西八沙"), "བཀྲ་ཤིས་བདེ་ལེགས།")
    corpus.import_paths(tmp_path / "T01")
    outcome = cli("-C", corpus.folder, "align")
    assert (outcome.code, "Tibetan is not aligned" in outcome.err) == (0, True)
    assert np.isnan(times(corpus, "hello")).all()
    assert cli("-C", corpus.folder, "align", "--speaker", "nobody").code == 1
    assert cli("-C", corpus.folder, "align", "--imported").code == 2


def test_real_speech_is_timed_as_its_vendor_timed_it(corpus, baker, data, tmp_path):
    def edges(of):
        with of._store.snapshot() as connection:
            files = sorted(load_files(connection), key=lambda file: file.name)
            return np.array([row.label.times for file in files for row in load_rows(connection, file.id)])

    query = "SELECT file, string_agg(hanzi, '' ORDER BY position), string_agg(pinyin, ' ' ORDER BY position)"
    lines = ""
    for name, hanzi, pinyin in select(baker, f"{query} FROM corpus.syllables GROUP BY file"):
        (tmp_path / f"{name}.wav").write_bytes((data / f"speech/baker-100/Wave/{name}.wav").read_bytes())
        lines += f"{name}\t{hanzi}\n\t{pinyin}\n"
    (tmp_path / "transcript.txt").write_text(lines, encoding="utf-8")
    corpus.import_paths(tmp_path)
    assert corpus.align().syllables == 1155
    errors = np.abs(edges(corpus) - edges(baker)) / 16_000
    assert np.mean(errors <= 0.02) >= 0.75
    assert np.mean(errors <= 0.05) >= 0.95
