"""Which corpora use a blob store. Each signs in, so that none deletes what another still needs."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from corpusdb.errors import StoreError
from corpusdb.store.blobs import Blobs

_FOLDER = "corpora"


class Tenant(NamedTuple):
    blobs: Blobs
    identity: str
    description: str

    @property
    def key(self) -> str:
        return f"{_FOLDER}/{hashlib.sha256(self.identity.encode(errors='replace')).hexdigest()[:32]}"

    def sign_in(self) -> bool:
        """False if it had done so before."""
        if self.key in dict(self.blobs.list_keys(_FOLDER)):
            return False
        with self.blobs.scratch() as path:
            path.write_text(self.description, encoding="utf-8", errors="replace")
            self.blobs.write_key(self.key, path)
        return True

    def sign_out(self) -> None:
        with suppress(StoreError, OSError):
            self.blobs.delete_key(self.key)

    def others(self) -> dict[str, str]:
        """The key and description of every other corpus that has signed in."""
        keys = [key for key, _ in self.blobs.list_keys(_FOLDER) if len(Path(key).name) == 32]
        return {
            key: next(self.blobs.stream_key(key), b"")[:300].decode(errors="replace")
            for key in keys
            if key != self.key
        }
