import io
import wave

import numpy as np
import pytest
import soundfile

from corpusdb.audio.encode import encoder
from corpusdb.audio.joins import Clip, join
from corpusdb.audio.pitch import track
from corpusdb.audio.psola import pitch_marks, reshape
from corpusdb.audio.sound import Sound, voiced_runs
from corpusdb.audio.splice import final_start, splice
from tests.support import RATE, hum


def sound_of(samples):
    samples = samples.astype(np.float32)
    return Sound(samples, RATE, track(samples, RATE))


def pitch_of(samples):
    hertz = track(samples, RATE)
    return np.median(hertz[hertz > 0])


def hiss(seconds):
    return np.random.default_rng(0).normal(0, 0.02, round(seconds * RATE))


def sine(hertz, phase=0.0):
    return (0.5 * np.sin(2 * np.pi * hertz * np.arange(RATE // 5) / RATE + phase)).astype(np.float32)


def test_marks_fall_a_period_apart():
    sound = sound_of(hum("ma1", 0.4))
    ((first, last),) = voiced_runs(sound.hertz)
    steps = np.diff(pitch_marks(sound, first, last))
    assert len(steps) > 80
    assert np.abs(steps[1:-1] - RATE / 260).max() <= 1


@pytest.mark.parametrize("factor", [0.7, 1, 1.4])
@pytest.mark.parametrize("stretch", [0.3, 1, 1.7])
def test_pitch_and_length_change_apart(factor, stretch):
    sound = sound_of(hum("ma1", 0.5))
    size = round(len(sound.samples) * stretch)
    changed = reshape(sound, sound.hertz * factor, [0, len(sound.samples)], [0, size])
    assert len(changed) == size
    assert pitch_of(changed) == pytest.approx(260 * factor, rel=0.02)


def test_noise_is_kept_exactly_and_does_not_hum_when_stretched():
    samples = hiss(0.3).astype(np.float32)
    sound, size = Sound(samples, RATE, np.zeros(30, np.float32)), len(samples)
    assert reshape(sound, sound.hertz, [0, size], [0, size])[:-200] == pytest.approx(samples[:-200], abs=1e-6)
    slow = reshape(sound, sound.hertz, [0, size], [0, 2 * size])
    assert np.correlate(slow, slow, "full")[2 * size + 15 :][:300].max() < 0.12 * (slow @ slow)


def test_pitch_is_confirmed_against_the_waveform():
    samples = np.concatenate([hiss(0.2), hum("ma1", 0.4)]).astype(np.float32)
    claimed = np.repeat(np.float32([260, 260, 130]), 20)
    hertz = Sound(samples, RATE, claimed).confirmed().hertz
    assert not hertz[:18].any()
    assert (hertz[22:] == 260).all()


@pytest.mark.parametrize("phase", [0.7, 2.0, np.pi, 5.0])
def test_a_voiced_join_neither_clicks_nor_cancels(phase):
    joined, starts = join([Clip(sine(200, 1), 200, 200), Clip(sine(200, phase), 200, 200)], RATE)
    assert np.abs(np.diff(joined)).max() < 1.05 * np.abs(np.diff(sine(200))).max()
    seam = joined[starts[1] - 160 : starts[1] + 320]
    assert np.abs(seam).reshape(-1, 80).max(axis=1).min() > 0.48


def test_edges_fade_into_a_pause():
    level = np.full(1600, 0.5, np.float32)
    joined, starts = join([Clip(level, pause=800), Clip(level), Clip(-level)], RATE)
    assert starts[:2] == [0, 2400]
    assert not joined[1600:2400].any()
    assert np.abs(np.diff(joined, prepend=0, append=0)).max() < 0.03


def test_a_splice_has_the_start_of_one_and_the_end_of_the_other():
    head = sound_of(np.concatenate([hiss(0.1), hum("sa1", 0.2)]))
    tail = sound_of(np.concatenate([hiss(0.04), hum("tan3", 0.25)]))
    cuts = final_start(head, sonorant=False), final_start(tail, sonorant=False)
    assert np.divide(cuts, RATE) == pytest.approx([0.1, 0.04], abs=0.015)
    made = splice(head, cuts[0], tail, cuts[1])
    assert len(made.samples) / RATE == pytest.approx(0.35, abs=0.03)
    assert not made.hertz[:8].any()
    assert pitch_of(made.samples) == pytest.approx(pitch_of(tail.samples), rel=0.03)


@pytest.mark.parametrize("kind", ["wav", "flac", "mp3", "ogg"])
@pytest.mark.parametrize("rate", [16000, 20000, 96000])
def test_each_format_reads_back(kind, rate):
    stream = io.BytesIO()
    with encoder(stream, kind, rate) as write:
        for _ in range(2):
            write(hum("ma1", 0.25, rate).astype(np.float32))
    samples, stored_rate = soundfile.read(io.BytesIO(stream.getvalue()), dtype="float32")
    assert len(samples) / stored_rate == pytest.approx(0.5, abs=0.06)
    hertz = track(samples, stored_rate)
    assert np.median(hertz[hertz > 0]) == pytest.approx(260, rel=0.02)


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.mark.parametrize(("stream", "seconds"), [(io.BytesIO(), 45), (Pipe(), 10)])
def test_a_wav_header_has_the_length_wherever_it_can(stream, seconds):
    with encoder(stream, "wav", 8000) as write:
        for _ in range(seconds):
            write(np.zeros(8000, np.float32))
    assert len(stream.getvalue()) == 44 + 16000 * seconds
    with wave.open(io.BytesIO(stream.getvalue())) as read:
        assert read.getnframes() == 8000 * seconds


def test_long_audio_goes_down_a_pipe_as_it_comes():
    pipe = Pipe()
    with encoder(pipe, "wav", 8000) as write:
        write(np.zeros(8000 * 40, np.float32))
        assert len(pipe.getvalue()) == 44 + 16000 * 40
    assert soundfile.info(io.BytesIO(pipe.getvalue())).duration == 40
