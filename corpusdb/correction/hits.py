"""Edits out of the hits of a search."""

from collections.abc import Mapping, Sequence
from typing import Any

from corpusdb.correction.applying import MAX_OPERATIONS
from corpusdb.correction.operations import EditSyllable
from corpusdb.correction.results import RefusedError
from corpusdb.mandarin.characters import is_hanzi

MAX_HITS = MAX_OPERATIONS

Hit = tuple[Sequence[int], Sequence[int]]
"""Its syllables' ids and versions."""


def _each(name: str, value: str, count: int) -> list[str]:
    parts = value.split()
    if name == "hanzi" and len(parts) == 1 and count > 1 and all(map(is_hanzi, parts[0])):
        parts = list(parts[0])
    if len(parts) != count:
        raise RefusedError(
            f"a hit has {count} syllable(s), but the {name} gives {len(parts)}; "
            "give one for each, or choose a syllable with --nth",
            "one-each",
        )
    return parts


def hit_edits(hits: Sequence[Hit], nth: int | None, fields: Mapping[str, Any]) -> list[EditSyllable]:
    if len(hits) > MAX_HITS:
        raise RefusedError(f"the search has more than {MAX_HITS:,} hits; narrow it", "too-many")
    edits: dict[int, EditSyllable] = {}
    for ids, versions in hits:
        chosen = list(zip(ids, versions, strict=True))
        if nth is not None:
            if not 1 <= nth <= len(chosen):
                raise RefusedError(f"a hit has no syllable {nth}; choose from 1 to {len(chosen)}", "one-each")
            chosen = [chosen[nth - 1]]
        texts = {
            name: _each(name, fields[name], len(chosen))
            for name in ("hanzi", "pinyin")
            if fields.get(name) is not None
        }
        for index, (id_, version) in enumerate(chosen):
            own = {name: parts[index] for name, parts in texts.items()}
            edit = EditSyllable(id_, version=version, **{**fields, **own})
            if edits.setdefault(id_, edit) != edit:
                raise RefusedError(
                    f"hits overlap and disagree on syllable {id_}; narrow the search", "one-each"
                )
    return list(edits.values())
