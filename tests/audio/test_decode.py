import io
import sys

import av
import numpy as np
import pytest
import soundfile

from corpusdb import InputError
from corpusdb.audio import pitch
from corpusdb.audio.decode import transcode
from corpusdb.audio.levels import measure_levels
from corpusdb.audio.pcm import Recording, to_samples
from tests.support import hum


def stored(path):
    target = io.BytesIO()
    layout = transcode(path, target)
    return Recording(layout, lambda offset, length: target.getvalue()[offset : offset + length])


def recording_of(samples, rate, tmp_path):
    soundfile.write(tmp_path / "a.wav", samples, rate)
    return stored(tmp_path / "a.wav")


@pytest.mark.parametrize(
    ("name", "subtype", "rate", "channels"),
    [
        ("a.wav", "PCM_16", 8000, 1),
        ("a.wav", "PCM_24", 48000, 2),
        ("a.wav", "FLOAT", 44100, 2),
        ("a.wav", "ULAW", 8000, 1),
        ("a.flac", "PCM_24", 96000, 1),
        ("a.aiff", "PCM_16", 22050, 2),
    ],
)
def test_lossless_audio_is_kept_to_the_bit(tmp_path, name, subtype, rate, channels):
    noise = np.random.default_rng(0).uniform(-1, 1, (5000, channels))
    soundfile.write(tmp_path / name, noise, rate, subtype)
    source, _ = soundfile.read(tmp_path / name, dtype="float32", always_2d=True)
    recording = stored(tmp_path / name)
    assert np.array_equal(recording.frames(1234, 9999), source[1234:])
    assert np.allclose(recording.read(-5, 10), source[:10].mean(axis=1))
    whole, whole_rate = soundfile.read(io.BytesIO(recording.fetch(0, 10**6)), dtype="float32", always_2d=True)
    assert whole_rate == rate
    assert np.array_equal(whole, source)


def write_m4a(path):
    with av.open(str(path), "w") as container:
        track = container.add_stream("aac", rate=16000, layout="mono")
        frame = av.AudioFrame.from_ndarray(hum("ma1", 1)[None].astype(np.float32), "fltp", "mono")
        frame.sample_rate = 16000
        container.mux(track.encode(frame) + track.encode(None))


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg", "a.m4a"])
def test_compressed_audio_keeps_its_length_and_pitch(tmp_path, name):
    if name == "a.m4a":
        write_m4a(tmp_path / name)
    else:
        soundfile.write(tmp_path / name, hum("ma1", 1), 16000)
    recording = stored(tmp_path / name)
    assert recording.layout.seconds == pytest.approx(1, abs=0.1)
    assert np.median(pitch.track_recording(recording, 0.5)) == pytest.approx(260, abs=1)


def test_a_container_without_the_extra_names_the_extra(tmp_path, monkeypatch):
    write_m4a(tmp_path / "a.m4a")
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(InputError, match="`media` extra"):
        stored(tmp_path / "a.m4a")


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3", "a.aiff", "a.ogg"])
def test_truncated_audio_is_refused(tmp_path, name):
    soundfile.write(tmp_path / name, hum("ma2", 20), 16000)
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) * 2 // 3])
    with pytest.raises(InputError, match="cut short"):
        stored(tmp_path / name)


@pytest.mark.parametrize("content", [b"", b"not audio", b"ffconcat version 1.0\nfile other.wav\n"])
def test_what_is_not_audio_is_refused(tmp_path, content):
    soundfile.write(tmp_path / "other.wav", hum("ma1"), 16000)
    (tmp_path / "a.wav").write_bytes(content)
    with pytest.raises(InputError, match="not readable audio"):
        stored(tmp_path / "a.wav")


def test_pitch_is_in_step_across_the_chunks_of_a_long_recording(tmp_path):
    second = np.concatenate([hum("ma1", 0.5, 22050), np.zeros(11025)])
    track = pitch.track_recording(recording_of(np.tile(second, 65), 22050, tmp_path), 0.5).reshape(65, 100)
    assert track[:, 4:47] == pytest.approx(260, abs=2)
    assert not track[:, 53:97].any()


def test_levels(tmp_path):
    speech = np.pad(hum("ma1", 1), 8000)
    noise = np.random.default_rng(0).normal(0, np.sqrt(np.mean(hum("ma1", 1) ** 2)) / 100, len(speech))
    levels = measure_levels(recording_of(speech + noise, 16000, tmp_path))
    assert (levels.snr_db, levels.clipping) == (pytest.approx(40, abs=2), 0)
    assert levels.sound == pytest.approx((8000, 24000), abs=200)
    loud = np.clip(speech * 10, -1, 1)
    assert measure_levels(recording_of(loud, 16000, tmp_path)).clipping == pytest.approx(
        np.mean(abs(loud) == 1), abs=0.01
    )


def test_equal_times_meet_at_one_sample():
    for hundredths in range(3000):
        assert to_samples(hundredths / 100 + 0.19, 22050) == to_samples((hundredths + 19) / 100, 22050)
