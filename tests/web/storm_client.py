"""A process of clients who all edit the same few syllables: `URL TOKEN SEED CLIENTS EDITS_EACH`.

Prints a line of JSON for each answer that settles an edit.
"""

import json
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from tests.web.serving import client

_LABELS = [("好", "hao3"), ("行", "xing2"), ("行", "hang2"), ("了", "le5"), ("天", "tian1")]
_GIVE_UP_S = 1500


def _operation(chance, syllables):
    at = chance.randrange(len(syllables) - 1)
    one, following = syllables[at : at + 2]
    text = dict(zip(("hanzi", "pinyin"), chance.choice(_LABELS), strict=True))
    merge = {"op": "merge", "next_id": following["id"], "next_version": following["version"], **text}
    choices = [
        *[{"op": "edit", "quality": chance.randint(1, 9), **text}] * 4,
        *[{"op": "edit", "end": (one["end_s"] + chance.uniform(one["start_s"], following["end_s"])) / 2}] * 2,
        {"op": "merge-words" if one["word_end"] else "split-word"},
        chance.choice([merge, {"op": "delete"}]) if len(syllables) > 18 else {"op": "split"},
    ]
    return {"id": one["id"], "version": one["version"], **chance.choice(choices)}


def _work(url, token, seed, edits):
    chance, deadline, file_id = random.Random(seed), time.monotonic() + _GIVE_UP_S, 1 + seed % 3
    with client(url, token) as http:
        while edits and time.monotonic() < deadline:
            try:
                operation = _operation(
                    chance, http.get(f"/api/files/{file_id}/syllables").raise_for_status().json()
                )
                reason = f"{operation['id']} {operation['version']} {chance.random()}"
                answer = http.post("/api/corrections", json={"operations": [operation], "reason": reason})
            except (httpx.TransportError, httpx.HTTPStatusError):
                time.sleep(0.5)
                continue
            change = answer.json().get("change") if answer.status_code == 200 else None
            edits -= change is not None
            sys.stdout.write(json.dumps([answer.status_code, change, reason]) + "\n")
            sys.stdout.flush()


if __name__ == "__main__":
    url, token, seed, clients, edits = *sys.argv[1:3], *map(int, sys.argv[3:])
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(lambda own: _work(url, token, own, edits), range(seed, seed + clients)))
