import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from corpusdb import InputError, NotFoundError
from corpusdb.audio.pitch import track
from tests.support import SYLLABLE_S, select, write_recording, write_recordings

METHODS = ["rules", "distance", "viterbi"]
TEXTS = {
    "one": "今天/jin1 tian1 | 天气/tian1 qi4 | 真/zhen1 | 好/hao3",
    "two": "他/ta1 | 去/qu4 | 银行/yin2 hang2 | , | 不行/bu4 xing2",
    "digits": "一/yi1 | 二/er4 | 三/san1 | 十/shi2 | 幺/yao1 | 第/di4",
}


@pytest.fixture(scope="module")
def voice(new_corpus, tmp_path_factory):
    with new_corpus() as corpus:
        corpus.import_paths(write_recordings(tmp_path_factory.mktemp("voice"), "F01", TEXTS))
        yield corpus


def pitch_of(speech, span):
    hertz = track(speech.samples, speech.sample_rate)[round(span.start_s * 100) : round(span.end_s * 100)]
    return np.median(hertz[hertz > 0])


def edit(corpus, file, hanzi, **fields):
    query = "SELECT id, version FROM corpus.syllables WHERE file = :file AND hanzi = :hanzi"
    ((id_, version),) = select(corpus, query, file=file, hanzi=hanzi)
    corpus.edit(id_, version=version, user="test", **fields)


@pytest.mark.parametrize("method", METHODS)
def test_each_unit_is_the_audio_that_it_names(voice, method):
    speech = voice.say("他今天不去", method=method, plain=True, pinyin="不=bu4")
    assert [one.pinyin for one in speech.syllables] == ["ta1", "jin1", "tian1", "bu4", "qu4"]
    for unit in speech.units:
        ((source,),) = select(voice, "SELECT source FROM files WHERE id = :id", id=unit.file_id)
        middle = round((unit.start_s + 0.1) * 16000)
        wanted = soundfile.read(source.replace(".slib", ".wav"), 400, middle, dtype="float32")[0]
        heard = speech.samples[round(unit.output_start_s * 16000) : round(unit.output_end_s * 16000)]
        assert wanted.tobytes() in heard.tobytes()


@pytest.mark.parametrize("method", METHODS)
def test_joins_do_not_click(voice, method):
    steepest = np.abs(np.diff(voice.say("今天天气真好，他去银行", method="rules", plain=True).samples)).max()
    speech = voice.say("银天他好真去气今", method=method)
    assert np.abs(np.diff(speech.samples)).max() < 1.6 * steepest
    assert speech.samples[0] == speech.samples[-1] == 0


def test_punctuation_makes_pauses(voice):
    syllables = voice.say("他去，今天。真好").syllables
    gaps = [right.start_s - left.end_s for left, right in pairwise(syllables)]
    assert gaps == pytest.approx([0, 0.25, 0, 0.5, 0], abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_a_correction_is_heard_in_the_next_sentence(corpus, fill, method):
    fill(a="他/ta1 | 好/hao3", b="她/ta1 | 好/hao3")
    sentences = corpus.say_sentences("他好。" * 3, method=method)
    first = next(sentences).units[0]
    edit(corpus, first.file, "他她"[first.file == "b"], quality=1)
    second = next(sentences).units[0]
    assert second.file != first.file or method == "rules"
    for file, hanzi in ("a他", "b她"):
        edit(corpus, file, hanzi, start=0.26)
    assert next(sentences).units[0].start_s == 0.26


@pytest.mark.parametrize("method", METHODS)
def test_a_syllable_with_an_open_error_is_passed_over(corpus, tmp_path, method):
    folder = write_recordings(
        tmp_path, "F01", {"bad": "他/ta1 | 好/hao3", "good": "真/zhen1 | 好/hao3 | 啊/a1"}
    )
    label = folder / "bad.slib"
    label.write_text(label.read_text("utf-8").replace("0.450 0.700", "0.400 0.700"), "utf-8")
    corpus.import_paths(folder)
    assert corpus.say("他好", method=method).units[1].file == "good"


def test_viterbi_takes_a_phrase_whole_from_among_many_rivals(corpus, fill):
    rivals = {
        f"r{n}": "今天/jin1 tian1 | 去/qu4 | , | 天气/tian1 qi4 | 去/qu4 | 真/zhen1 | 去/qu4"
        for n in range(14)
    }
    fill(**rivals, whole=TEXTS["one"] + " | 啊/a1", other="他/ta1 | 说/shuo1 | 去/qu4")
    units = corpus.say("他说今天天气真好").units
    assert {unit.file for unit in units[-3:]} == {"whole"}
    assert {unit.file for unit in units} == {"other", "whole"}


def test_the_speaker_with_most_speech_is_the_default(corpus, fill):
    fill("A", a="好/hao3")
    fill("B", a=TEXTS["one"])
    speech = corpus.say("好")
    assert (speech.speaker, speech.warnings[0][:14]) == ("B", "speaking as B,")
    assert corpus.say("好", speaker="A").warnings == []
    with pytest.raises(NotFoundError, match="no speaker 'C'; choose one of A, B"):
        corpus.say("好", speaker="C")


def test_sources_of_different_rates_and_channels(corpus, tmp_path):
    write_recording(tmp_path / "F01/narrow", "他/ta1 | 去/qu4 | 啊/a1")
    write_recording(tmp_path / "F01/wide", "今天/jin1 tian1", rate=44100)
    samples, rate = soundfile.read(tmp_path / "F01/wide.wav")
    soundfile.write(tmp_path / "F01/wide.wav", np.column_stack([samples, samples]), rate, "PCM_24")
    corpus.import_paths(tmp_path / "F01")
    speech = corpus.say("他今天去", method="rules")
    assert speech.sample_rate == 16000
    for syllable in speech.syllables[:3]:
        assert syllable.end_s - syllable.start_s == pytest.approx(SYLLABLE_S, abs=0.015)
        assert pitch_of(speech, syllable) == pytest.approx(260, rel=0.02)


def test_rate_and_pitch_change_apart(voice):
    usual, slow, high = (voice.say("今天他去", **options) for options in ({}, {"rate": 0.5}, {"pitch": 5}))
    assert slow.duration_s == pytest.approx(2 * usual.duration_s, rel=0.05)
    assert high.duration_s == pytest.approx(usual.duration_s, rel=0.02)
    pitches = [pitch_of(speech, speech.syllables[0]) for speech in (usual, slow, high)]
    assert np.divide(pitches, pitches[0]) == pytest.approx([1, 1, 2 ** (5 / 12)], rel=0.02)


@pytest.mark.parametrize(
    "typed", ["yin2 xing2", "yin2xing2", "Yín, xíng", "_ xing2", "銀行=yin2 xing2", "行＝xing2"]
)
def test_ways_to_give_a_reading(voice, typed):
    assert [one.pinyin for one in voice.say("银行", pinyin=typed).syllables] == ["yin2", "xing2"]


def test_given_readings_decide_on_erhua(voice):
    assert [one.text for one in voice.say("今儿好", pinyin="jinr1 hao3").syllables] == ["今儿", "好"]
    assert [one.text for one in voice.say("这儿好", pinyin="zhe4 er2 hao3").syllables] == ["这", "儿", "好"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (" \n", {}, "text is empty"),
        ("。！\0", {}, "nothing to say"),
        ("好" * 50_001, {}, "more than 50,000"),
        ("银行", {"pinyin": "yin2"}, "1 syllables and the text 2"),
        ("银行", {"pinyin": "yin2 hang2 a1"}, "3 syllables and the text 2"),
        ("银行", {"pinyin": "yin2 hang"}, "'hang' is not a toned syllable"),
        ("银行", {"pinyin": "银行=yin2"}, "one reading for each"),
        ("银行", {"method": "best"}, "no method 'best'"),
        ("银行", {"method": "viterbi", "rules": "h-l"}, "no subset"),
        ("银行", {"rate": float("nan")}, "out of range"),
        ("<speak>好", {}, "SSML, line 1: no element found"),
        ('<speak>\n好<break time="99s"/></speak>', {}, "line 2: a break of 99 s"),
        ('<speak><prosody rate="quick">好</prosody></speak>', {}, "rate='quick'"),
        ("<speak><phoneme>好</phoneme></speak>", {}, "has no ph"),
        ("<speak>" + "<p>" * 70, {}, "nested"),
        ('<?xml version="1.0"?><!DOCTYPE s [<!ENTITY a "好">]><speak>&a;</speak>', {}, "entities"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_requests(voice, text, options, message):
    with pytest.raises(InputError, match=message):
        voice.say(text, **options)


def test_an_empty_corpus(corpus):
    with pytest.raises(NotFoundError, match="import some recordings"):
        corpus.say("好")


def test_ssml_breaks_readings_and_prosody(voice):
    speech = voice.say(
        '<speak><break time="1s"/>他<break time="700ms"/>去银<phoneme ph="xing2">行</phoneme>。'
        '<break time="2s"/>'
        '今天，<prosody pitch="+4st" rate="50%" volume="-6dB">今天</prosody><voice>好</voice></speak>',
        method="rules",
    )
    said = speech.syllables
    assert said[0].start_s == pytest.approx(1.05, abs=0.01)
    assert said[1].start_s - said[0].end_s == pytest.approx(0.7, abs=0.01)
    assert said[3].pinyin == "xing2"
    assert said[4].start_s - said[3].end_s == pytest.approx(2.05, abs=0.01)
    assert said[6].end_s - said[6].start_s == pytest.approx(2 * SYLLABLE_S, abs=0.02)
    assert pitch_of(speech, said[6]) / pitch_of(speech, said[4]) == pytest.approx(2 ** (4 / 12), rel=0.02)
    usual, soft = (speech.samples[round(said[at].start_s * 16000) :][:3000].std() for at in (4, 6))
    assert soft / usual == pytest.approx(0.5, abs=0.15)
    assert speech.warnings == ["the SSML tag <voice> is ignored, and its text is spoken"]


@pytest.mark.parametrize(
    ("attributes", "written", "spoken"),
    [
        ('"digits"', "123", "一二三"),
        ('"cardinal"', "2024", "两千零二十四"),
        ('"ordinal"', "2", "第二"),
        ('"telephone"', "110-12", "幺幺零幺二"),
        ('"date" format="dmy"', "02/03/2012", "二零一二年三月二日"),
        ('"time"', "2:05pm", "下午两点零五分"),
    ],
)
def test_say_as(voice, attributes, written, spoken):
    speech = voice.say(f"<speak><say-as interpret-as={attributes}>{written}</say-as></speak>")
    assert "".join(unit.text for unit in speech.units) == spoken


def test_long_text_streams_in_bounded_memory(voice):
    voice.say("今天天气真好")
    tracemalloc.start()
    size = sum(speech.samples.nbytes for speech in voice.say_sentences("今天天气真好。" * 60))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size / 4


def test_a_long_sentence_takes_no_more_statements(voice, monkeypatch):
    from corpusdb.synthesis import statements

    counts, driver = [], statements.driver
    voice.say("他好")
    monkeypatch.setattr(statements, "driver", lambda connection: counts.append(1) or driver(connection))
    voice.say("他好")
    short = len(counts)
    voice.say("他今天去银行，" * 20)
    assert len(counts) == 2 * short
