import soundfile

from corpusdb.demo import voices
from tests.support import hum, select


def test_the_demo_falls_back_to_a_robotic_voice_and_says_so(corpus, cli, monkeypatch):
    monkeypatch.setattr(voices, "_GCIN_PLACES", [])
    outcome = cli("-C", corpus.folder, "demo")
    assert outcome.code == 0, outcome.err
    assert "robotic" in outcome.err
    assert all(f"$ corpusdb {name} " in outcome.out for name in ("sql", "find", "cover", "say"))
    assert soundfile.info(corpus.folder / "demo.wav").duration > 2
    assert select(corpus, "SELECT count(*) FROM files") == [(25,)]
    assert [finding for finding in corpus.check() if finding.severity == "error"] == []


def test_zhuyin_folders_give_their_tones(tmp_path):
    for name in ("ㄇㄚ", "ㄇㄚ1", "ㄌㄩㄝ4", "ㄓ3", "ㄅ"):
        (tmp_path / name).mkdir()
        soundfile.write(tmp_path / name / "3.ogg", hum("a1"), 16000)
    assert sorted(voices.load_voice(tmp_path).syllables) == ["lve4", "ma1", "ma5", "zhi3"]


def test_the_demo_keeps_out_of_a_real_corpus(corpus, fill, cli):
    fill(a="好/hao3")
    outcome = cli("-C", corpus.folder, "demo")
    assert (outcome.code, "its own folder" in outcome.err) == (1, True)
    assert select(corpus, "SELECT name FROM speakers") == [("F01",)]
