"""`script` as it is typed, and the way from a sheet to a corpus and back."""

import csv

import pytest
import soundfile

from tests.support import RATE, hum, select


def record(folder, rows):
    folder.mkdir(exist_ok=True)
    for row in rows:
        soundfile.write(folder / f"{row['id']}.wav", hum("a1", 3), RATE)


def test_select_prints_a_sentence_a_line_and_needs_no_corpus(cli, text, made_up, tmp_path):
    done = cli("-C", tmp_path / "absent", "script", "select", text, "--count", 7, "--method", "score")
    assert (done.code, len(done.out.splitlines())) == (0, 7)
    assert set(done.out.splitlines()) < set(made_up)
    assert "script: 7 sentences" in done.err
    assert not (tmp_path / "absent").exists()


def test_speakers_by_number(cli, text):
    done = cli("script", "select", text, "--count", 4, "--speakers", 2, "--format", "csv")
    assert sorted(row["speaker"] for row in csv.DictReader(done.out.splitlines())) == ["01", "01", "02", "02"]


@pytest.mark.parametrize(
    "wrong",
    [("--count", 0), ("--weights", "w9=1"), ("--weights", "w1=x"), ("--weights", "w2=1"), ("--unit", "x")],
)
def test_wrong_usage(cli, text, wrong):
    done = cli("script", "select", text, *wrong)
    assert (done.code, done.out) == (2, "")


def test_report_compares_both_methods_and_shows_the_pool_growing(cli, save, made_up):
    files = save(made_up[:100], "a.txt"), save(made_up[100:], "b.txt")
    rows = cli("script", "report", *files, "--count", 20, "--format", "json").json
    assert [(row["script"], row["sentences"]) for row in rows if row["unit"] == "triphones"] == [
        ("score", 20),
        ("cover", 20),
        ("equidistant", 20),
        ("pool to a.txt", 100),
        ("pool", 300),
    ]


@pytest.mark.parametrize("form", ["sheet.txt", "sheet.csv", "sheet.tsv", "csv", "tsv", "json"])
def test_import_takes_the_script_as_the_transcript(cli, corpus, save, made_up, tmp_path, form):
    pool = save([*made_up[:4], "我们一会儿去那儿玩，好不好？"])
    choose = ("script", "select", pool, "--count", 5)
    rows = cli(*choose, "--format", "json").json
    record(tmp_path / "F01", rows)
    if form.startswith("sheet"):
        cli(*choose, "--sheet", tmp_path / "F01" / form)
        assert (tmp_path / "F01" / form).read_text("utf-8-sig").startswith("id") == form.endswith("sv")
    else:
        (tmp_path / f"F01/prompts.{form}").write_text(cli(*choose, "--format", form).out, encoding="utf-8")
    report = corpus.import_paths(tmp_path / "F01")
    assert report.refused == []
    stored = "SELECT file, string_agg(hanzi, '' ORDER BY position), string_agg(pinyin, ' ' ORDER BY position)"
    assert select(corpus, f"{stored} FROM corpus.syllables GROUP BY 1 ORDER BY 1") == [
        (row["id"], "".join(filter(str.isalpha, row["text"])), row["pinyin"]) for row in rows
    ]
    assert select(corpus, "SELECT code FROM findings") == []


def test_a_top_up_finishes_what_the_speaker_began(cli, corpus, text, tmp_path):
    choose = ("-C", corpus._store.folder, "script", "select", text, "--format", "json")
    begun = cli(*choose, "--count", 10, "--sheet", tmp_path / "F01/prompts.txt").json
    record(tmp_path / "F01", begun)
    corpus.import_paths(tmp_path / "F01")
    topped = cli(*choose, "--top-up", "F01")
    forced = cli(*choose, "--force", tmp_path / "F01/prompts.txt")
    assert [row["id"] for row in topped.json] == [row["id"] for row in forced.json[10:]]
    assert not {row["text"] for row in topped.json} & {row["text"] for row in begun}
    assert "10 already recorded" in topped.err
    assert topped.err.split("covered:")[1].split(";")[0] == forced.err.split("covered:")[1].split(";")[0]
    assert "no speaker 'M01'" in cli(*choose, "--top-up", "M01").err


def test_short_lines_name_the_flags(cli, save):
    done = cli("script", "select", save(["你好。"], "short.txt"), "--count", 1)
    assert done.code == 1
    assert "--shortest and --longest" in done.err
