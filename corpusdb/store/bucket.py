"""The URL of an S3 blob store, and the keys that open it."""

import configparser
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlencode

from corpusdb.errors import InputError, StoreError

BUCKET_SECRETS = ("aws_access_key_id", "aws_secret_access_key", "aws_session_token")

_URL = re.compile(
    r"s3://(?:(?P<key>[^:/?]+):(?P<secret>[^?]+)@)?(?P<name>[A-Za-z0-9_.-]+)(?:/(?P<prefix>[^?@]*))?(?:\?(?P<query>.*))?"
)
_OPTIONS = {
    "endpoint": r"https?://[^\s@?#/]+(/[^\s@?#]*)?",
    "region": "[A-Za-z0-9_-]+",
    "addressing": "path|virtual",
    "credentials": "role",
    "cache_mb": "[0-9]{1,8}",
    "retries": "[0-9]{1,2}",
}


class Bucket(NamedTuple):
    name: str
    prefix: str
    options: dict[str, str]

    @property
    def place(self) -> str:
        return f"s3://{self.name}/{quote(self.prefix)}".rstrip("/")

    @property
    def url(self) -> str:
        return f"{self.place}?{urlencode(self.options, safe=':/')}".rstrip("?")


def is_remote(blobs: str) -> bool:
    return bool(re.match(r"(?!file:)\w+://", blobs))


def parse_bucket(url: str) -> tuple[Bucket, dict[str, str]]:
    """The bucket, and the secrets that the URL held. No message quotes the URL."""
    parts = _URL.fullmatch(url)
    prefix = unquote(parts["prefix"] or "").strip("/") if parts else ""
    if not parts or (prefix and {"", ".", ".."} & set(prefix.split("/"))) or not prefix.isprintable():
        raise InputError("the blobs URL is malformed; name a folder, or write s3://BUCKET/PREFIX")
    options = dict(parse_qsl(parts["query"] or "", keep_blank_values=True))
    for key, value in options.items():
        if key not in _OPTIONS:
            raise InputError(f"the blobs URL has an unknown option; the options are {', '.join(_OPTIONS)}")
        if not re.fullmatch(_OPTIONS[key], value):
            raise InputError(
                f"the blobs URL's {key} cannot be used; write options as in endpoint=https://HOST:PORT, "
                "region=eu-west-1, addressing=virtual, credentials=role, cache_mb=1024 and retries=5"
            )
    given = (unquote(parts[group]) for group in ("key", "secret") if parts[group])
    return Bucket(parts["name"], prefix, options), dict(zip(BUCKET_SECRETS, given, strict=False))


def find_keys(bucket: Bucket, secrets: Mapping[str, str]) -> tuple[str, str, str | None]:
    """The access key, its secret and any token: from the corpus, the environment or an AWS profile."""
    environment = {key: os.environ.get(key.upper(), "") for key in BUCKET_SECRETS}
    for source in (secrets, environment, None):
        key, secret, token = map((_profile() if source is None else source).get, BUCKET_SECRETS)
        if key and secret:
            if not re.fullmatch(r"\s*[!-~]+\s*", key + (token or "").strip()):
                raise StoreError(f"the access key or token for {bucket.place} is malformed; copy it again")
            return key.strip(), secret.strip(), token.strip() if token else None
    raise StoreError(
        f"there are no credentials for {bucket.place}; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, "
        "or add credentials=role to the URL to use this machine's role"
    )


def _profile() -> Mapping[str, str]:
    path = Path(os.environ.get("AWS_SHARED_CREDENTIALS_FILE") or "~/.aws/credentials").expanduser()
    profiles = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        profiles.read(path, encoding="utf-8-sig")
    except (configparser.Error, UnicodeError):  # Their messages quote the line.
        raise InputError("is not an AWS credentials file; mend it", path) from None
    name = os.environ.get("AWS_PROFILE") or "default"
    return profiles[name] if profiles.has_section(name) else {}
