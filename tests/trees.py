"""Made-up folders of recordings, and a short way to write what was read from them."""

import pickle
import wave
import zlib

from corpusdb.formats.entries import AUDIO_SUFFIXES
from corpusdb.ingest.discover import discover


def plant(root, *audio):
    """Silent recordings that differ in length."""
    for name in audio:
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with wave.open(str(path), "wb") as stream:
            stream.setparams((1, 1, 1000, 0, "NONE", ""))
            stream.writeframes(b"\x80" * (500 + zlib.crc32(name.encode()) % 8000))


def tree(root, files):
    """Write `files` under root/set. A key may list several recordings; their value is None."""
    top = root / "set"
    for names, content in files.items():
        if content is None:
            assert all(name.lower().endswith(AUDIO_SUFFIXES) for name in names.split(", "))
            plant(top, *names.split(", "))
            continue
        (top / names).parent.mkdir(parents=True, exist_ok=True)
        (top / names).write_bytes(content if isinstance(content, bytes) else content.encode())
    return top


def brief(syllables):
    """`你ni3 好hao3#4。/n` for text, pinyin, break, punctuation and word end; `!` marks a remark."""
    return " ".join(
        f"{s.hanzi or ''}{s.pinyin or ''}{f'#{s.break_after}' * bool(s.break_after)}{s.punctuation}"
        f"{'/' * s.word_end}{s.pos or ''}{'!' * len(s.remarks)}"
        for s in syllables
    )


def load(source):
    """As a worker process would."""
    return pickle.loads(pickle.dumps(source.load))()


def said(*paths, **options):
    """What each recording says, by `speaker/name`."""
    found = discover(paths, **options)
    assert found.refused == []
    return {f"{s.speaker}/{s.name}": brief(load(s).syllables) for s in found.sources}


def only(root, name, content, audio="u1.wav"):
    """The annotation that one file gives its one recording."""
    found = discover([tree(root, {name: content, audio: None})])
    if found.refused:
        raise found.refused[0]
    (source,) = found.sources
    return load(source)


def grid(*labels):
    """A short TextGrid with a tier of half-second labels."""
    rows = "".join(f'{i / 2}\n{(i + 1) / 2}\n"{label}"\n' for i, label in enumerate(labels))
    end = len(labels) / 2
    head = f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n{end}\n<exists>\n1\n'
    return f'{head}"IntervalTier"\n"syllables"\n0\n{end}\n{len(labels)}\n{rows}'
