"""Toned-syllable errors of a recogniser on everyday sentences: `say` against plain joining.

The recogniser takes over a CPU second a sentence, and its results are cached.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.synthesis_recogniser import errors, hear
from benchmarks.synthesis_sentences import DEVELOPMENT, REPORTED
from benchmarks.synthesis_voices import PLAIN, VOICES, open_voice


def counted(corpus, sentences, options):
    """The errors and the syllables of each sentence."""
    speeches = (corpus.say(sentence, **options) for sentence in sentences)
    heard = (hear(speech.samples, speech.sample_rate) for speech in speeches)
    return np.array([errors(*pair) for pair in zip(sentences, heard, strict=True)]).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", nargs="+", choices=VOICES, default=VOICES)
    parser.add_argument("--sentences", type=int, default=len(REPORTED))
    parser.add_argument("--development", action="store_true", help="use the sentences that were tuned on")
    parser.add_argument("--gcin", type=Path, help="the `ogg` folder of gcin-voice")
    options = parser.parse_args()
    sentences = (DEVELOPMENT if options.development else REPORTED)[: options.sentences]
    draws = np.random.default_rng(0).integers(len(sentences), size=(2000, len(sentences)))
    for name in options.voices:
        with open_voice(name, options.gcin) as corpus:
            (plain, lengths), (ours, _) = (counted(corpus, sentences, how) for how in (PLAIN, {}))
        low, high = np.percentile(1 - ours[draws].sum(1) / np.maximum(plain[draws].sum(1), 1), (2.5, 97.5))
        print(
            f"{name}: {len(sentences)} sentences, {lengths.sum()} syllables; "
            f"plain joining {plain.sum() / lengths.sum():.1%}, viterbi {ours.sum() / lengths.sum():.1%}; "
            f"{1 - ours.sum() / max(plain.sum(), 1):.0%} fewer errors (95%: {low:.0%} to {high:.0%})",
            flush=True,
        )


if __name__ == "__main__":
    main()
