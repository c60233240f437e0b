"""Blobs in an S3-compatible bucket, read by range through a local cache."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corpusdb.errors import StoreError
from corpusdb.store.blobs import CHUNK_BYTES, Blobs, MissingBlobError, blob_key
from corpusdb.store.bucket import BUCKET_SECRETS, Bucket, find_keys
from corpusdb.store.cache import BlockCache

if TYPE_CHECKING:
    from obstore.store import S3Store

# A request costs far more than its bytes do, and neighbouring syllables tend to be wanted together.
BLOCK_BYTES = 2**18
# Longer reads are exports, which would only push out what synthesis and the editor come back to.
_MOST_CACHED_BYTES = 8 * BLOCK_BYTES
_DEFAULTS = {"cache_mb": "1024", "retries": "5"}
_ENDPOINT = re.compile(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?(/[\w./-]*)?", re.ASCII)
_ENDPOINT_VARIABLES = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT")


class S3Blobs(Blobs):
    """It connects on first use, so commands that need no audio need no keys."""

    def __init__(self, bucket: Bucket, secrets: Mapping[str, str], corpus_folder: Path) -> None:
        super().__init__(bucket.place, corpus_folder / "scratch")
        self._bucket, self._options = bucket, _DEFAULTS | bucket.options
        self._secrets = {key: secrets[key] for key in BUCKET_SECRETS if key in secrets}
        self._corpus_folder = corpus_folder
        self._cache = BlockCache(corpus_folder / "cache", int(self._options["cache_mb"]) << 20)

    def __reduce__(self) -> tuple[Any, ...]:
        return _in_this_process, (self._bucket, self._secrets, self._corpus_folder)

    def read(self, name: str, offset: int = 0, length: int | None = None) -> bytes:
        if length is None:
            return b"".join(self.stream_key(blob_key(name)))[offset:]
        if length > _MOST_CACHED_BYTES:
            data = self._fetch(name, offset, offset + length)
        else:
            numbers = range(offset // BLOCK_BYTES, -(-(offset + length) // BLOCK_BYTES)) if length else ()
            start = offset % BLOCK_BYTES
            data = b"".join(self._block(name, number) for number in numbers)[start : start + length]
        if len(data) != length:
            self._cache.forget(name)
            raise self._cut_short(name)
        return data

    def stream_key(self, key: str) -> Iterator[bytes]:
        with self._asking(key) as client:
            for chunk in client.get(key).stream(CHUNK_BYTES):
                yield bytes(chunk)

    def write_key(self, key: str, path: Path) -> None:
        with self._asking() as client:
            client.put(key, path, max_concurrency=4)
        self._cache.forget(key.rpartition("/")[2])

    def list_keys(self, folder: str) -> Iterator[tuple[str, int]]:
        with self._asking() as client:
            for page in client.list(folder or None, chunk_size=1000):
                yield from ((entry["path"], entry["size"]) for entry in page)

    def delete_key(self, key: str) -> None:
        with self._asking() as client:
            client.delete(key)
        self._cache.forget(key.rpartition("/")[2])

    def _block(self, name: str, number: int) -> bytes:
        block = self._cache.get(f"{name}.{number}")
        if block is None:
            block = self._fetch(name, number * BLOCK_BYTES, (number + 1) * BLOCK_BYTES)
            self._cache.put(f"{name}.{number}", block)
        return block

    def _fetch(self, name: str, start: int, end: int) -> bytes:
        with self._asking(blob_key(name)) as client:
            return bytes(client.get_range(blob_key(name), start=start, end=end))

    @contextmanager
    def _asking(self, key: str | None = None) -> Iterator[S3Store]:
        """The client, with its failures as one line. `key` is what is being read."""
        client = self._client
        from obstore.exceptions import BaseError

        try:
            yield client
        except (BaseError, OSError, ValueError) as error:
            cause = _cause(str(error))
            if key and isinstance(error, FileNotFoundError) and cause != "NoSuchBucket":
                raise MissingBlobError(
                    f"cannot read the blob {self.place}/{key} (it is not there); run `corpusdb verify`"
                ) from None
            if key and cause == "InvalidRange":
                raise self._cut_short(key[3:]) from None
            raise StoreError(
                f"the blob store {self.place} failed ({cause}); "
                "check its endpoint, bucket and credentials, then run the command again"
            ) from None

    @cached_property
    def _client(self) -> S3Store:
        try:
            from obstore.store import S3Store
        except ImportError:
            raise StoreError(f"{self.place} needs the S3 client; install corpusdb's `s3` extra") from None
        options, config = self._options, self._config()
        if options.get("credentials") != "role":
            # With a provider of ours, the client never asks a metadata address for keys.
            key, secret, token = find_keys(self._bucket, self._secrets)
            keys = {"access_key_id": key, "secret_access_key": secret, "token": token, "expires_at": None}
            config["credential_provider"] = lambda: keys
        return S3Store(
            self._bucket.name,
            prefix=self._bucket.prefix or None,
            client_options={
                "allow_http": config.get("endpoint", "").startswith("http://"),
                "connect_timeout": timedelta(seconds=5),
                "read_timeout": timedelta(seconds=60),
                "timeout": timedelta(hours=2),  # A blob may be 4 GB.
            },
            retry_config={
                "max_retries": int(options["retries"]),
                "retry_timeout": timedelta(minutes=3),
                "backoff": {
                    "init_backoff": timedelta(seconds=0.2),
                    "max_backoff": timedelta(seconds=10),
                    "base": 3,
                },
            },
            **config,
        )

    def _config(self) -> dict[str, Any]:
        options = self._options
        # Not every S3-compatible service has bulk deletion.
        config: dict[str, Any] = {"disable_bulk_delete": True}
        if "region" in options:
            config["region"] = options["region"]
        virtual = config["virtual_hosted_style_request"] = options.get("addressing") == "virtual"
        endpoints = (options.get("endpoint"), *map(os.environ.get, _ENDPOINT_VARIABLES))
        if endpoint := next(filter(None, endpoints), None):
            parts = _ENDPOINT.fullmatch(endpoint)
            if not parts or int(parts["port"] or 0) > 65535:
                raise StoreError(f"the endpoint of {self.place} is malformed; write https://HOST:PORT")
            if virtual:
                endpoint = endpoint.replace("://", f"://{self._bucket.name}.", 1)
            config["endpoint"] = config["aws_endpoint_url_s3"] = endpoint.rstrip("/")
        return config


_unpickled: list[tuple[tuple[Any, ...], S3Blobs]] = []


def _in_this_process(*arguments: Any) -> S3Blobs:
    """An import worker is sent the store with every file, and should keep its connections between them."""
    if not (_unpickled and _unpickled[0][0] == arguments):
        _unpickled[:] = [(arguments, S3Blobs(*arguments))]
    return _unpickled[0][1]


def _cause(message: str) -> str:
    """Only known phrases are passed on, as a server's answer may quote the key and the signed request."""
    for pattern in (
        r"<Code>(\w+)</Code>",
        r"status code: (\d{3}[ A-Za-z]*)",
        r"(Connection refused|Connection reset|dns error|[Cc]ertificate|[Tt]imed? ?out|[Rr]edirect)",
    ):
        if found := re.search(pattern, message):
            return found[1].strip()
    return "no valid answer"
