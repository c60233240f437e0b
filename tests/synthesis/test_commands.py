import io
import subprocess

import pytest
import soundfile
from praatio import textgrid

from tests.support import COMMAND, write_recordings


@pytest.fixture(scope="module")
def folder(new_corpus, tmp_path_factory):
    texts = dict.fromkeys("ab", "今天/jin1 tian1 | 真/zhen1 | 好/hao3 | , | 他/ta1 | 来/lai2")
    with new_corpus() as corpus:
        corpus.import_paths(write_recordings(tmp_path_factory.mktemp("voice"), "F01", texts))
        yield corpus.folder


@pytest.fixture
def run(cli, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: cli("-C", folder, *arguments)


def test_say_writes_and_explains(run, tmp_path):
    done = run("say", "他今天来", "--explain", "--method", "rules")
    assert done.out.split()[:4] == ["text", "pinyin", "rule", "file"]
    assert "speech.wav" in done.err
    said = run("say", "他来。今天好", "-o", "deep/out.flac", "--format", "json").json
    assert said["duration_s"] == pytest.approx(soundfile.info(tmp_path / "deep/out.flac").duration)
    assert {"text", "pinyin", "rule", "file", "start_s", "end_s"} <= set(said["units"][0])
    assert said["units"][-1]["output_end_s"] == pytest.approx(said["duration_s"] - 0.45)


def test_input_gives_a_file_a_line_or_one_for_all(run, tmp_path):
    (tmp_path / "lines.txt").write_text("他来\r\n\r\n今天好\r\n", "gb18030")
    said = run("say", "--input", "lines.txt", "-o", "out", "--format", "json").json
    assert ["".join(unit["text"] for unit in one["units"]) for one in said] == ["他来", "今天好"]
    lengths = [soundfile.info(path).frames for path in (tmp_path / "out/0001.wav", tmp_path / "out/0002.wav")]
    assert run("say", "--input", "lines.txt", "-o", "all.wav").code == 0
    assert soundfile.info(tmp_path / "all.wav").frames == sum(lengths)


def test_a_bad_line_does_not_cost_the_others(run, tmp_path):
    (tmp_path / "lines.txt").write_text("他来\n* * *\n今天好\n", "utf-8")
    done = run("say", "--input", "lines.txt", "-o", "out")
    assert (done.code, "text 2 (* * *)" in done.err) == (1, True)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["0001.wav", "0003.wav"]


def test_an_ssml_document_is_one_text(run, tmp_path):
    (tmp_path / "a.xml").write_text('<?xml version="1.0"?>\n<speak>\n  他\n  来\n</speak>\n', "utf-16")
    ((first, second),) = (one["units"] for one in run("say", "--input", "a.xml", "--format", "json").json)
    assert second["output_start_s"] == pytest.approx(first["output_end_s"], abs=0.01)


def test_textgrid_subtitles_and_plot(run, tmp_path):
    extras = ["--textgrid", "a.TextGrid", "--subtitles", "a.vtt", "--plot", "a.png"]
    assert run("say", "他来<。今天真好！", "-o", "a.wav", *extras).code == 0
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), includeEmptyIntervals=False)
    assert "".join(entry.label[0] for entry in grid.getTier("hanzi").entries) == "他来今天真好"
    assert grid.maxTimestamp == pytest.approx(soundfile.info(tmp_path / "a.wav").duration, abs=1e-4)
    head, first, second, _ = (tmp_path / "a.vtt").read_text("utf-8").split("\n\n")
    assert (head, first.split("\n")[2]) == ("WEBVTT", "他来&lt;。")
    start = float(second.split("\n")[1][6:12])
    assert start == pytest.approx(grid.getTier("hanzi").entries[2].start, abs=0.001)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_audio_down_a_pipe(folder):
    done = subprocess.run(
        [*COMMAND, "-C", folder, "say", "他来", "-o", "-", "--explain"], capture_output=True
    )
    assert soundfile.info(io.BytesIO(done.stdout)).frames == (len(done.stdout) - 44) // 2 > 8000
    assert b"lai2" in done.stderr


def test_play_hands_the_audio_to_a_player(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "cannot play: found none of" in run("say", "他来", "--play").err
    (tmp_path / "paplay").write_text('#!/bin/sh\n/bin/cp "$1" played.wav\n')
    (tmp_path / "paplay").chmod(0o755)
    assert run("say", "他来", "--play").code == 0
    assert soundfile.info(tmp_path / "played.wav").duration > 0.5


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ([""], 1),
        (["好", "--speaker", "nobody"], 1),
        (['<speak>好。他。<phoneme ph="x">来</phoneme></speak>'], 1),
        (["好", "--plot", "a.txt"], 2),
        (["好", "--rate", "9"], 2),
        ([], 2),
    ],
)
def test_a_failure_leaves_the_old_file(run, tmp_path, arguments, code):
    (tmp_path / "out.wav").write_bytes(b"old")
    done = run("say", *arguments, "-o", "out.wav")
    assert done.code == code
    assert code == 2 or done.err.count("\n") == 1
    assert ([path.read_bytes() for path in tmp_path.iterdir()]) == [b"old"]


def test_supplement_prune_and_conditions(run):
    listed = run("supplement", "--dry-run", "--format", "json")
    assert {"pinyin": "hao1", "method": "retoned", "sources": ["hao3"]} in listed.json["made"]
    assert "cannot make" in listed.err
    assert [row["applied"] for row in run("prune", "--format", "json").json] == [False] * 6
    assert run("prune", "--threshold", "0.5", "--format", "json").json[0]["kept"] == 6
    assert run("prune", "--undo", "--format", "json").json[0]["kept"] == 12
    assert run("conditions", 1, "--before", "天", "--format", "json").json[0]["before_word"] == "天"
    assert run("conditions", 1, "--clear", "--format", "json").json == []
    assert run("conditions", "--default").code == 2
