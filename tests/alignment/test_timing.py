"""The aligner without a database."""

import itertools

import numpy as np
import pytest

from corpusdb.alignment import search, viterbi
from corpusdb.alignment.features import listen
from corpusdb.alignment.sounds import FOREIGN, GAP, columns
from corpusdb.alignment.survey import TRAINING_SECONDS, Entry, sample
from corpusdb.alignment.timing import DOUBTFUL, align
from corpusdb.alignment.training import train
from corpusdb.alignment.transcript import Transcript
from corpusdb.audio.pcm import Layout, Recording, wav_bytes
from corpusdb.formats.annotation import Remark
from corpusdb.mandarin.pinyin import SYLLABLES as LEGAL
from corpusdb.store.labels import Label
from tests.alignment.speech import SYLLABLES, sentence, speak
from tests.support import RATE


def labels_of(text):
    pairs = zip(text, [*text[1:], ""], strict=True)
    return [
        Label(1, char, SYLLABLES[char], punctuation="" if after in SYLLABLES else after)
        for char, after in pairs
        if char in SYLLABLES
    ]


def lesson(samples, labels, rate=RATE):
    data, layout = wav_bytes(samples, rate), Layout(rate, 1, 2, len(samples))
    features = listen(Recording(layout, lambda offset, size: data[offset : offset + size]))
    return Transcript(labels, layout, [label.start_sample is not None for label in labels]), features


def seconds(labels):
    return np.array([label.times for label in labels], float) / RATE


def doubted(labels):
    return {at: said for at, label in enumerate(labels) if (said := dict(label.remarks).get(DOUBTFUL))}


def timed(label, times):
    return label._replace(start_sample=round(times[0] * RATE), end_sample=round(times[1] * RATE))


def held(label, start, end):
    return label._replace(within_start=round(start * RATE), within_end=round(end * RATE))


@pytest.fixture(scope="module")
def model():
    return train(
        [lesson(speak(sentence(seed), seed).samples, labels_of(sentence(seed))) for seed in range(30)]
    )


def test_every_syllable_has_states_and_a_foreign_word_a_length():
    assert all(max(columns(f"{base}{r}1", None)) < GAP for base in LEGAL - {"er"} for r in ("", "r"))
    assert set(columns(None, "APP")) == set(columns("xyz1", "好")) == {FOREIGN}
    assert len(columns(None, "A")) < len(columns(None, "Java")) < len(columns(None, "APP"))


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_best_of_all_paths(seed):
    chain = viterbi.chain_of([viterbi.Token((7, 8), 0), viterbi.Token((9,), 0.5), viterbi.Token((7,), 1)])
    emissions = np.random.default_rng(seed).normal(size=(7, len(chain.columns))).astype(np.float32)

    def score(path):
        moves = (
            {0: 0, 1: chain.step[b], 2: chain.leap[b]}.get(b - a, -np.inf)
            for a, b in itertools.pairwise([0, *path])
        )
        return sum(moves) + emissions[range(7), path].sum()

    paths = ([*path, 6] for path in itertools.combinations_with_replacement(range(7), 6))
    table = viterbi.new_table(7, viterbi.opening(len(chain.columns)))
    table[1:, 2:] = emissions
    viterbi.forward(table, chain.step, chain.leap)
    assert viterbi.backward(table, chain.step, chain.leap, 7, 6)[1:].tolist() == max(paths, key=score)


def test_a_new_sentence_is_timed_with_its_pause_and_no_other(model):
    spoken = speak(sentence(100), 100)
    labels = align(model, *lesson(spoken.samples, labels_of(spoken.text)))
    assert seconds(labels) == pytest.approx(spoken.times, abs=0.05)
    assert [a.end_sample != b.start_sample for a, b in itertools.pairwise(labels)].count(True) == 1
    assert all(label.automatic for label in labels)
    assert doubted(labels) == {}


@pytest.mark.parametrize(
    ("text", "at"),
    [("妈西兔沙咪书他比", 2), ("妈西八沙兔咪书他比", 4), ("妈西八沙书他比", 4)],
    ids=["wrong", "extra", "missing"],
)
def test_a_mistake_in_the_text_is_doubted(model, text, at):
    places = doubted(align(model, *lesson(speak("妈西八沙咪书他比").samples, labels_of(text))))
    assert places
    assert set(places) <= {at - 1, at, at + 1}


def test_unseen_sounds_and_foreign_words_take_their_place(model):
    spoken = speak("妈西八沙咪书他比")
    labels = labels_of(spoken.text)
    labels[2:4] = [Label(1, "Basha")]
    labels[5] = Label(1, "咖", "ka1")
    expected = np.vstack([spoken.times[:2], [spoken.times[2, 0], spoken.times[3, 1]], spoken.times[4:]])
    assert seconds(align(model, *lesson(spoken.samples, labels))) == pytest.approx(expected, abs=0.07)


def test_timed_neighbours_stand_and_bound_the_rest(model):
    spoken = speak("妈西八沙咪书")
    labels = labels_of(spoken.text)
    for at in (0, 3):
        labels[at] = timed(labels[at], spoken.times[at] + 0.012)
    lacking = Remark("count-mismatch", "西 in the transcript cannot be timed: the timed tiers lack it")
    other = Remark("count-mismatch", "the character 西 has no pinyin")
    labels[1] = labels[1]._replace(remarks=(lacking, other, Remark(DOUBTFUL, "old")))
    result = align(model, *lesson(spoken.samples, labels))
    assert (result[0], result[3]) == (labels[0], labels[3])
    assert all(a.end_sample == b.start_sample for a, b in itertools.pairwise(result))
    assert result[1].remarks == (other,)


def test_a_syllable_with_no_room_stays_untimed(model):
    spoken = speak("妈西")
    first, last = map(timed, labels_of(spoken.text), spoken.times)
    result = align(model, *lesson(spoken.samples, [first, Label(1, "八", "ba1"), last]))
    assert result[1].times == (None, None)
    assert "no room" in doubted(result)[1]


def test_the_edges_of_timed_words_are_kept(model):
    spoken = speak("妈西八沙咪书")
    words = spoken.times.reshape(3, 4)[:, [0, 3]] + 0.023
    labels = [held(label, *words[at // 2]) for at, label in enumerate(labels_of(spoken.text))]
    result = seconds(align(model, *lesson(spoken.samples, labels)))
    assert result.reshape(3, 4)[:, [0, 3]] == pytest.approx(words, abs=1e-4)
    assert result == pytest.approx(spoken.times, abs=0.05)


def test_a_short_file_may_hold_speech_that_the_text_lacks(model):
    spoken = speak(sentence(1) + sentence(2) + sentence(3))
    labels = align(model, *lesson(spoken.samples, labels_of(sentence(2))))
    assert seconds(labels) == pytest.approx(spoken.times[9:18], abs=0.05)
    assert "of sound that the text lacks" in doubted(labels)[0]


def test_speakers_who_talk_at_once_are_aligned_apart(model):
    one, other = speak(sentence(5)), speak("，" * 7 + sentence(6))
    mixed = other.samples + np.pad(one.samples, (0, len(other.samples) - len(one.samples)))
    labels = [held(label, 0, 4.5) for label in labels_of(one.text)]
    labels += [held(label, 2.5, 7)._replace(speaker_id=2) for label in labels_of(other.text)]
    result = seconds(align(model, *lesson(mixed, labels)))
    assert result[:4] == pytest.approx(one.times[:4], abs=0.05)
    assert result[-4:] == pytest.approx(other.times[-4:], abs=0.05)


def test_a_long_recording_trains_alone_past_untranscribed_sound_and_unspoken_text(monkeypatch):
    monkeypatch.setattr(search, "_OPEN_BLOCKS", 40)
    monkeypatch.setattr(search, "_AHEAD", 400)
    early, aside, late, unspoken = (
        "".join(map(sentence, range(at, at + size))) for at, size in ((0, 12), (20, 5), (30, 12), (50, 3))
    )
    spoken = speak(early + aside + late)
    hum = 0.1 * np.sin(np.arange(8 * RATE) * 0.1, dtype=np.float32)
    whole = lesson(np.r_[hum, spoken.samples], labels_of(early + late[:66] + unspoken + late[66:]))
    labels = align(train([whole]), *whole)
    heard = [label for label in labels if label.start_sample is not None]
    assert seconds(heard) == pytest.approx(8 + np.delete(spoken.times, range(108, 153), axis=0), abs=0.07)
    assert all("not found" in doubted(labels)[at] for at in range(162, 189))


def test_peoples_times_teach_where_edges_go(model):
    lessons = []
    for seed in range(20):
        spoken = speak(sentence(seed), seed)
        lessons.append(lesson(spoken.samples, list(map(timed, labels_of(spoken.text), spoken.times + 0.03))))
    spoken = speak(sentence(100), 100)
    new = lesson(spoken.samples, labels_of(spoken.text))
    taught, untaught = (
        np.median(seconds(align(one, *new)) - spoken.times) for one in (train(lessons), model)
    )
    assert taught == pytest.approx(0.03, abs=0.008)
    assert untaught < 0.02


@pytest.mark.parametrize("size", [1, 100, 800, 3 * RATE])
@pytest.mark.parametrize("rate", [8000, 44100])
def test_silence_and_scraps_of_audio_are_doubted(model, size, rate):
    scrap = lesson(np.zeros(size, np.float32), labels_of("妈西八"), rate)
    assert set(doubted(align(model, *scrap))) == {0, 1, 2}
    assert (train([scrap]) is None) == (size < 1000)


def test_the_sample_is_bounded_and_hears_every_speaker():
    def entries(count, length):
        return [
            Entry(at, str(at), f"S{at // 1000}", "cmn", length, [at // 1000], 9, 0, 0) for at in range(count)
        ]

    short, long = entries(72_000, 5), entries(100, 3600)
    for corpus in (short, long, long[:1]):
        assert (
            0.8 * TRAINING_SECONDS < sum(length for _, length in sample(corpus, corpus)) <= TRAINING_SECONDS
        )
    assert len({entry.speaker for entry, _ in sample(short, short)}) == 72
    assert {entry.speaker for entry, _ in sample(short, short[:3])} == {"S0"}
    assert len(sample(long, long)) == 8
