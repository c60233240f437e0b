"""An export is written to a hidden folder and then moved into place, so a failed one changes nothing."""

import filecmp
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from corpusdb.errors import ConflictError, InputError


class Staging:
    def __init__(self, folder: Path, scratch: Path, overwrite: bool) -> None:
        self.folder, self._scratch, self._overwrite = folder, scratch, overwrite
        self._moves: list[tuple[Path | None, Path]] = []

    @contextmanager
    def file(self, name: Path | str) -> Iterator[BinaryIO]:
        staged, target = self._scratch / str(len(self._moves)), self.folder / name
        with staged.open("wb") as stream:
            yield stream
        if target.is_file() and filecmp.cmp(staged, target, shallow=False):
            staged.unlink()
        else:
            self._plan(staged, target)

    def write(self, name: Path | str, data: bytes | None) -> None:
        """None means that no such file may be left from before."""
        if data is None:
            self._plan(None, self.folder / name)
        else:
            with self.file(name) as stream:
                stream.write(data)

    def _plan(self, staged: Path | None, target: Path) -> None:
        if target.is_dir() or any(folder.is_file() for folder in target.parents[:2]):
            raise ConflictError(f"a file or folder is in the way of {target}; export to another folder")
        if (target.exists() or target.is_symlink()) and not self._overwrite:
            raise ConflictError(
                f"{target} exists and would change; export to another folder, or use --overwrite"
            )
        self._moves.append((staged, target))

    def publish(self) -> None:
        for staged, target in self._moves:
            target.unlink(missing_ok=True)
            if staged:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(staged, target)


@contextmanager
def staged(folder: Path, *, overwrite: bool) -> Iterator[Staging]:
    try:
        is_new = not folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with tempfile.TemporaryDirectory(prefix=".export-", dir=folder) as scratch:
                staging = Staging(folder, Path(scratch), overwrite)
                yield staging
                staging.publish()
        except BaseException:
            if is_new:
                with suppress(OSError):
                    folder.rmdir()
            raise
    except OSError as error:
        remedy = "check its permissions and free space, or name another folder"
        raise InputError(f"cannot be written to ({error.strerror}); {remedy}", folder) from error
