"""The small corpora on which synthesis is judged, each built once."""

from benchmarks.support import _building, data
from corpusdb import Corpus, build_demo

VOICES = ("baker-100", "aishell-S0150", "demo")
PLAIN = {"method": "rules", "plain": True}
"""Plain joining of the best-context syllables, with the nearest in place of a missing one."""


def open_voice(name, gcin=None):
    """`gcin` is the `ogg` folder of gcin-voice, if that is not installed."""
    with _building(f"voice-{name}") as (folder, missing):
        if missing and name == "demo":
            if "gcin-voice, by" not in build_demo(folder, voice=gcin):
                raise SystemExit("the demo's voice needs gcin-voice: install it, or give --gcin DIR")
        elif missing:
            with Corpus.create(folder) as corpus:
                corpus.import_paths(data() / "speech" / name)
    return Corpus(folder)
