"""The trained model as an asset of the corpus: plain arrays in an .npz blob."""

import io
from collections.abc import Sequence
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np
from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert

from corpusdb.alignment.model import Lags, Model
from corpusdb.alignment.sounds import INVENTORY
from corpusdb.alignment.survey import TRAINING_SECONDS, Entry
from corpusdb.errors import StoreError
from corpusdb.store.store import Store
from corpusdb.store.tables import Asset

ASSET = "alignment-model"
FORMAT = 1
"""Raise it when the features or the arrays change: a model of another format is trained again."""

_GROWTH = 2


class Kept(NamedTuple):
    model: Model
    voices: frozenset[int]
    """The speakers that it was trained for."""
    seconds: float
    """How much audio the corpus had of them."""

    def serves(self, entries: Sequence[Entry], wanted: Sequence[Entry]) -> bool:
        """Not for a new speaker, nor once there is far more to learn from."""
        outgrown = (
            self.seconds < TRAINING_SECONDS and heard_seconds(entries, self.voices) > _GROWTH * self.seconds
        )
        return not outgrown and all(self.voices.issuperset(entry.voices) for entry in wanted)


def heard_seconds(entries: Sequence[Entry], voices: frozenset[int]) -> float:
    return sum(entry.seconds for entry in entries if not voices.isdisjoint(entry.voices))


def keep(store: Store, kept: Kept) -> None:
    model, data = kept.model, io.BytesIO()
    np.savez(
        data,
        format=(FORMAT, INVENTORY),
        usual=model.usual,
        weights=model.weights,
        biases=model.biases,
        misfit=model.misfit,
        lags=model.lags,
        voices=sorted(kept.voices),
        seconds=kept.seconds,
    )
    with store.keeping_blobs():
        blob = store.blobs.put(data.getvalue())
        with store.transaction() as connection:
            row = insert(Asset).values(name=ASSET, blob=blob)
            connection.execute(row.on_conflict_do_update(index_elements=[Asset.name], set_={"blob": blob}))


def load(store: Store) -> Kept | None:
    """None if there is no model that this version can read. Nothing is lost then: it can be trained again."""
    with store.snapshot() as connection:
        blob = connection.scalar(select(Asset.blob).where(Asset.name == ASSET))
    if blob is None:
        return None
    try:
        with np.load(io.BytesIO(store.blobs.read(blob)), allow_pickle=False) as saved:
            if saved["format"].tolist() != [FORMAT, INVENTORY]:
                return None
            lags = Lags(*saved["lags"].tolist())
            model = Model(saved["usual"], saved["weights"], saved["biases"], float(saved["misfit"]), lags)
            return Kept(model, frozenset(saved["voices"].tolist()), float(saved["seconds"]))
    except (StoreError, BadZipFile, EOFError, KeyError, ValueError):
        return None
