"""Playing speech through whichever player the system has."""

import shutil
import subprocess
import tempfile

from corpusdb.errors import CorpusError

_PLAYERS = (
    ("afplay",),
    ("pw-play",),
    ("paplay",),
    ("aplay", "-q"),
    ("ffplay", "-nodisp", "-autoexit", "-loglevel", "error"),
    ("play", "-q"),
)


def play(wav: bytes) -> None:
    installed = [player for player in _PLAYERS if shutil.which(player[0])]
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        file.write(wav)
        file.flush()
        for player in installed:
            done = subprocess.run([*player, file.name], stdin=subprocess.DEVNULL, capture_output=True)
            # ffplay reports a missing sound card, and yet exits with 0.
            if not done.returncode and not (player[0] == "ffplay" and done.stderr):
                return
    names = ", ".join(player[0] for player in installed or _PLAYERS)
    cause = f"no sound device answers ({names} failed)" if installed else f"found none of {names}"
    raise CorpusError(f"cannot play: {cause}; write a file with -o instead")
