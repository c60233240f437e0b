import numpy as np
import pytest
import soundfile

from corpusdb import InputError, NotFoundError
from tests.support import RATE, hum

CLIPS = ["ང་ལ་དགའ།", "བཀྲ་ཤིས", "ཁང", "སྐུ", "ག", "◌ང", "◌ི", "ལ"]
BULLETIN = ["བདེ", "ལེགས", "ཞུ", "རྒྱུ", "ཡིན"]


@pytest.fixture(scope="module")
def tibetan(new_corpus, tmp_path_factory):
    """Clips with a transcript table, and one timed recording."""
    folder, gap = tmp_path_factory.mktemp("tibetan"), np.zeros(RATE // 5)
    for number, text in enumerate(CLIPS):
        sound = hum(f"{number}-1", 0.2 * (text.count("་") + 1))
        soundfile.write(folder / f"u{number}.wav", np.concatenate([gap, sound, gap]), RATE)
    rows = "".join(f"u{number}\t{text}\n" for number, text in enumerate(CLIPS))
    (folder / "units.tsv").write_text(f"id\ttext\n{rows}", "utf-8")
    soundfile.write(folder / "bulletin.wav", np.concatenate([hum(f"{text}1") for text in BULLETIN]), RATE)
    wylie = ["bde", "legs", "zhu", "rgyu", "yin"]
    lines = (f"{n / 4} {(n + 1) / 4} {wylie[n]} {text}{'/' * (n > 0)}\n" for n, text in enumerate(BULLETIN))
    (folder / "bulletin.slib").write_text("".join(lines), "utf-8")
    with new_corpus() as corpus:
        assert corpus.import_paths(folder, speaker="dolma", language="bod").refused == []
        yield corpus


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("ང་ལ་དགའ།", [("ང་ལ་དགའ", "sentence")]),
        ("བཀྲ་ཤིས་ཁང་།", [("བཀྲ་ཤིས", "word"), ("ཁང", "syllable")]),
        ("སྐུ་ལ།", [("སྐུ", "stack"), ("ལ", "component")]),
        ("གིང་།", [("ག", "component"), ("◌ི", "component"), ("◌ང", "component")]),
        ("bkra shis khang /", [("བཀྲ་ཤིས", "word"), ("ཁང", "syllable")]),
    ],
)
def test_the_largest_units_come_first(tibetan, text, units):
    speech = tibetan.say(text)
    assert [(unit.text, unit.rule) for unit in speech.units] == units
    assert speech.warnings == []
    assert np.abs(speech.samples).max() > 0.05


def test_timed_syllables_are_cut_from_their_recording(tibetan):
    clip, run = tibetan.say("བཀྲ་ཤིས་བདེ་ལེགས།").units
    assert (clip.file, clip.pinyin, len(clip.syllable_ids)) == ("u1", "bkra shis", 2)
    assert (run.file, run.start_s, run.end_s) == ("bulletin", 0, 0.5)
    assert [(unit.start_s, unit.end_s) for unit in tibetan.say("ཡིན་ཞུ།").units] == [(1, 1.25), (0.5, 0.75)]


def test_part_of_an_untimed_clip_is_not_used_and_is_named(tibetan):
    speech = tibetan.say("ཁང་ཤིས་སྐུ། ཆུ།")
    assert [unit.text for unit in speech.units] == ["ཁང", "སྐུ"]
    assert [message.split(":")[0] for message in speech.warnings] == [
        "dolma cannot say ཤིས",
        "dolma cannot say ཆུ",
    ]
    with pytest.raises(NotFoundError, match="cannot say ཆུ"):
        tibetan.say("ཆུ།")
    with pytest.raises(InputError, match="speaks Tibetan"):
        tibetan.say("你好")


def test_pauses_and_markup(tibetan):
    speech = tibetan.say('<speak>ཁང་<break time="1s"/>ཁང་<prosody rate="50%">ཁང</prosody>། ཁང་།</speak>')
    starts, ends = np.array([(unit.output_start_s, unit.output_end_s) for unit in speech.units]).T
    assert (starts[1:] - ends[:-1])[:2] == pytest.approx([1, 0], abs=0.06)
    assert starts[3] - ends[2] > 0.4
    assert (ends - starts)[2] == pytest.approx(2 * (ends - starts)[0], rel=0.1)


def test_find_and_cover(tibetan):
    assert [hit.file for hit in tibetan.find("word:བདེ་ལེགས & char:ཡིན")] == ["bulletin"]
    assert sorted(tibetan.cover(text="བཀྲ་ཤིས་བདེ་ལེགས།").files) == ["bulletin", "u1"]


def test_a_phrase_of_real_words(corpus, data):
    assert corpus.import_paths(data / "speech/tibetan-words", language="bod").refused == []
    speech = corpus.say("ནག་པོ་དཀར་པོ་གཅིག")
    assert [unit.file for unit in speech.units] == ["colors-black", "colors-white", "number-one"]
    assert 1.5 < speech.duration_s < 3.5
