"""Opening the editor and saving an edit, in a long recording against a one-minute one. Target: 2 or less.

Each recording has a corpus and a server of its own, and is worked on in its middle. A save is timed over
HTTP, with the three requests by which the editor then brings itself up to date.
"""

import argparse
import shutil
import statistics
import time
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.support import programme
from corpusdb import Corpus
from tests.web.serving import chromium, client, laptop, serve_command


class Desk:
    """One recording, served."""

    def __init__(self, stack, folder, minutes, browser):
        with Corpus.create(folder) as corpus:
            corpus.import_paths(programme(minutes))
            token = corpus.create_token(corpus.add_user("annotator").name)
            self.count = corpus.file_state(1).syllables
            middle = corpus.syllables(1, first=self.count // 2, count=20)
        pairs = pairwise(middle)
        chosen = next(one for one, after in pairs if one.end_s == after.start_s)
        _, url, _ = stack.enter_context(serve_command(folder))
        self.http = stack.enter_context(client(url, token))
        self.page = browser and laptop(browser, url, token).new_page()
        self.id, self.position, self.revision = chosen.id, chosen.position, 0
        self.stretch = {"start": chosen.start_s - 5, "end": chosen.start_s + 5}
        self.refresh()

    def get(self, path, **parameters):
        return self.http.get(path, params=parameters).raise_for_status()

    def refresh(self):
        self.revision = self.get("/api/files/1", since=self.revision).json()["review"]["revision"]
        self.get("/api/files/1/window", **self.stretch)
        page = self.get("/api/files/1/syllables", first=self.position - 60, count=120).json()
        self.one, self.following = page[60:62]

    def save(self, op, **fields):
        operation = {"op": op, "id": self.id, "version": self.one["version"], **fields}
        assert (
            self.http.post("/api/corrections", json={"operations": [operation]})
            .raise_for_status()
            .json()["change"]
        )
        self.refresh()

    def open_in_chromium(self, _):
        self.page.goto(f"/files/1?syllable={self.id}")
        self.page.wait_for_selector("body.ready .syllable.selected")
        self.page.goto("about:blank")

    def open_over_http(self, _):
        self.revision = 0
        self.get("/files/1")
        self.get("/api/files/1/signal", columns=2000, **self.stretch)
        self.refresh()

    def change_a_tone(self, _):
        self.save("edit", pinyin=f"{self.one['pinyin'][:-1]}{int(self.one['pinyin'][-1]) % 4 + 1}")

    def move_a_boundary(self, turn):
        self.save("edit", end=self.one["end_s"] + (0.01 if turn % 2 else -0.01))

    def split_or_merge_words(self, _):
        self.save("merge-words" if self.one["word_end"] else "split-word")

    def split_or_merge_syllables(self, turn):
        if turn % 2:
            self.save("merge", next_id=self.following["id"], next_version=self.following["version"])
        else:
            self.save("split")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=60)
    parser.add_argument("--repeats", type=int, default=15)
    options = parser.parse_args()
    with ExitStack() as stack:
        root = Path(stack.enter_context(TemporaryDirectory()))
        browser = shutil.which("chromium") and stack.enter_context(chromium())
        sizes = {"short": 1, "long": options.minutes}
        desks = [Desk(stack, root / name, minutes, browser) for name, minutes in sizes.items()]
        print(f"{desks[0].count:,} and {desks[1].count:,} syllables; medians in ms")
        print(f"{'':26}{'1 min':>8}{f'{options.minutes} min':>8}{'ratio':>8}")
        actions = [Desk.open_over_http, Desk.change_a_tone, Desk.move_a_boundary]
        actions += [Desk.split_or_merge_words, Desk.split_or_merge_syllables]
        for action in [Desk.open_in_chromium] * bool(browser) + actions:
            times = [[], []]
            for turn in range(options.repeats + 1):
                for desk, own in zip(desks, times, strict=True):
                    began = time.perf_counter()
                    action(desk, turn)
                    own.append(1000 * (time.perf_counter() - began))
            short, long = (statistics.median(own[1:]) for own in times)
            print(f"{action.__name__.replace('_', ' '):26}{short:8.0f}{long:8.0f}{long / short:8.2f}")


if __name__ == "__main__":
    main()
