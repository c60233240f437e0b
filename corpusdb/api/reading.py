"""Reading Mandarin text, and the polyphone models behind it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from corpusdb.api.base import CorpusPart, StrPath
from corpusdb.errors import InputError
from corpusdb.mandarin.results import PolyphoneRule, PolyphoneScore, PolyphoneTraining, Reading, ReadSyllable

if TYPE_CHECKING:
    from corpusdb.mandarin.features import Example
    from corpusdb.mandarin.polyphones import Model

__all__ = [
    "PolyphoneRule",
    "PolyphoneScore",
    "PolyphoneTraining",
    "ReadSyllable",
    "Reading",
    "polyphone_rules",
    "read_mandarin",
    "score_polyphones",
    "train_polyphones",
]

MAX_TEXT = 1_000_000


def read_mandarin(text: str, *, folder: StrPath | None = None, lexicon: StrPath | None = None) -> Reading:
    """Normalise a text and give each syllable's readings.

    `folder` is a corpus folder, whose lexicon and trained model are used if it has them. The file `lexicon`
    wins over both.
    """
    from corpusdb.mandarin.frontend import Reader

    if len(text) > MAX_TEXT:
        raise InputError(f"a text may have {MAX_TEXT:,} characters and this has {len(text):,}; split it")
    return Reader.for_folder(_path(folder), _path(lexicon)).read(text)


def train_polyphones(
    sets: Sequence[StrPath],
    output: StrPath,
    *,
    method: str = "linear",
    fresh: bool = False,
    exclude: Sequence[StrPath] = (),
) -> PolyphoneTraining:
    """Train a model on labelled sets, without the sentences of the sets in `exclude`.

    It builds on the shipped model unless it is `fresh`. `method` is the decider that it will read with.
    """
    _check_method(method)
    return _train(_examples(sets, exclude), Path(output), method, fresh)


def score_polyphones(
    sets: Sequence[StrPath], *, model: StrPath | None = None, method: str | None = None
) -> list[PolyphoneScore]:
    """Test a model on labelled sets. `model` is its file or its corpus folder; by default the shipped one."""
    from corpusdb.mandarin.training import score

    _check_method(method)
    return score(_model(model), _examples(sets), method)


def polyphone_rules(
    chars: str = "", *, model: StrPath | None = None, method: str = "cart"
) -> list[PolyphoneRule]:
    """The `cart` or `esc` rules of some characters; by default, of all that have any."""
    from corpusdb.mandarin.characters import simplify
    from corpusdb.mandarin.training import described

    if method not in ("cart", "esc"):
        raise InputError(f"{method!r} makes no rules; choose cart or esc")
    return list(described(_model(model), simplify(chars), method))


class ReadingMethods(CorpusPart):
    def train_polyphones(self, *, sets: Sequence[StrPath] = (), method: str = "linear") -> PolyphoneTraining:
        """Learn from the corpus's pinyin, its corrections above all, and from any labelled sets.

        The model builds on the shipped one and replaces any trained before. Everything that reads text for
        this corpus uses it from then on.
        """
        from corpusdb.mandarin.polyphones import MODEL_FILE

        _check_method(method)
        return _train(
            _examples(sets) + self._polyphones(), self._store.folder / MODEL_FILE, method, fresh=False
        )

    def score_polyphones(
        self, *, model: StrPath | None = None, method: str | None = None
    ) -> list[PolyphoneScore]:
        """Test a model, by default the corpus's own, on the syllables that `train_polyphones` learns from."""
        from corpusdb.mandarin.training import score

        _check_method(method)
        return score(_model(model or self._store.folder), self._polyphones(), method)

    def _polyphones(self) -> list[Example]:
        from corpusdb.mandarin.examples import from_corpus
        from corpusdb.store.heard import heard_syllables

        with self._store.snapshot() as connection:
            return from_corpus(heard_syllables(connection))


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _check_method(method: str | None) -> None:
    from corpusdb.mandarin.polyphones import PARTS

    if method is not None and method not in PARTS:
        raise InputError(f"there is no decider {method!r}; choose one of {', '.join(PARTS)}")


def _model(place: StrPath | None) -> Model:
    from corpusdb.mandarin.polyphones import MODEL_FILE, Model, shipped

    path = _path(place)
    if path and path.is_dir():
        path = next(path.glob(MODEL_FILE), None)
    return Model(path, shipped()) if path else shipped()


def _examples(sets: Sequence[StrPath], exclude: Sequence[StrPath] = ()) -> list[Example]:
    from corpusdb.mandarin.examples import from_set, labelled

    excluded = {sentence for path in exclude for sentence, _, _ in labelled(Path(path))}
    return [example for path in sets for example in from_set(Path(path), excluded)]


def _train(examples: Sequence[Example], output: Path, method: str, fresh: bool) -> PolyphoneTraining:
    from corpusdb.mandarin import polyphones, training

    tables = training.train(examples, None if fresh else polyphones.shipped())
    polyphones.save(output, method, tables)
    learnt = tables["cart"]
    return PolyphoneTraining(output, method, sum(each.char in learnt for each in examples), len(learnt))
