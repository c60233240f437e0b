"""In which folders the recording of an annotation may lie."""

import operator
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import takewhile
from pathlib import Path

from corpusdb.ingest import stems
from corpusdb.ingest.layout import is_generic, is_role

Ranks = dict[Path, tuple[int, ...]]
"""The higher, the likelier."""

_MOST_LEVELS_UP = 5
_LONGEST_TAIL = 12


def shared_depth(first: Sequence[str], second: Sequence[str]) -> int:
    """How many names two paths begin with alike."""
    return sum(1 for _ in takewhile(bool, map(operator.eq, first, second)))


class Places:
    def __init__(self, audio_folders: Iterable[Path]) -> None:
        self._under: dict[Path, list[Path]] = defaultdict(list)
        for folder in audio_folders:
            for ancestor in (folder, *folder.parents):
                self._under[ancestor].append(folder)
        self._is_folder = cache(os.path.isdir)
        self._by_name = cache(self._index)
        self.ranks = cache(self._ranks)
        self.written = cache(self._written)

    def _index(self, scope: Path) -> dict[str, set[Path]]:
        """The audio folders under `scope`, by each name on the way down to them."""
        index = defaultdict(set)
        for folder in self._under[scope]:
            for name in folder.parts[len(scope.parts) :]:
                index[stems.exact(name)].add(folder)
        return dict(index)

    def _ranks(self, home: Path, clues: tuple[str, ...], written: tuple[str, ...]) -> Ranks:
        """For annotation in `home`, with its list's name and speaker as `clues`, and a `written` path.

        Look no higher than the first folder that holds any audio, so that neighbouring sets stay apart.
        Below it, a name that both sides use, such as a speaker's, must agree: `lab/A/1` is not `wav/B/1`.
        """
        start = home.parent if is_role(home.name) else home
        scope = next((folder for folder in (start, *start.parents) if folder in self._under), None)
        if scope is None:
            return {}
        depth, index = len(scope.parts), self._by_name(scope)
        own = {name for name in (*home.parts[depth:], *clues, *written[-2:]) if name}
        shared = {name: index[stems.exact(name)] for name in own if stems.exact(name) in index}
        folders: Collection[Path]
        if needed := [holders for name, holders in shared.items() if not is_generic(name)]:
            folders = set.intersection(*sorted(needed, key=len))
        else:
            folders = [
                folder for folder in self._under[scope] if not self._is_anothers(folder, home, own, depth)
            ]
        if home in self._under:  # It has audio of its own: beyond that, only a folder such as Wave will do.
            folders = [f for f in folders if f.is_relative_to(home) or any(map(is_role, f.parts[depth:][:1]))]
        return {
            folder: (
                shared_depth(folder.parts[::-1], written[::-1]),
                folder == home,
                sum(folder in holders and not is_role(name) for name, holders in shared.items()),
            )
            for folder in sorted(folders)
        }

    def _is_anothers(self, folder: Path, home: Path, own: set[str], depth: int) -> bool:
        """Whether either side has a folder of the other's name, though it was not among those imported."""
        theirs = folder.parts[depth:]
        return self._has_sibling(folder, own, home, depth) or self._has_sibling(home, theirs, folder, depth)

    def _has_sibling(self, path: Path, names: Iterable[str], other: Path, depth: int) -> bool:
        names = [name for name in names if not is_generic(name) and name not in ("..", *path.parts[depth:])]
        siblings = (
            Path(*path.parts[:level], name)
            for name in names
            for level in range(depth, len(path.parts))
            if not is_generic(path.parts[level])
        )
        return any(self._is_folder(sibling) and not other.is_relative_to(sibling) for sibling in siblings)

    def _written(self, home: Path, written: tuple[str, ...], absolute: bool) -> list[Path]:
        """Where a written folder is now: moved along with the annotation, or else where it says."""
        bases = [home, *home.parents][:_MOST_LEVELS_UP]
        tails = [written[start:] for start in range(len(written))][-_LONGEST_TAIL:]
        folders = [base.joinpath(*tail) for tail in tails for base in bases]
        folders += [Path("/", *written)] if absolute else []
        return [Path(os.path.normpath(folder)) for folder in folders if self._is_folder(folder)]
