"""Where the front end's data lie: our own lists, and the data files of installed packages."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

DATA = Path(__file__).parent / "data"


def package_folder(name: str) -> Path:
    """An installed package's folder, found without importing it: some take seconds to import."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    return Path(spec.origin).parent


def rows(path: Path) -> Iterator[list[str]]:
    """The blank-separated fields of each line that is no comment."""
    for line in path.read_text(encoding="utf-8").split("\n"):
        if line and not line.startswith("#"):
            yield line.split()
