"""From files of text to a numbered script."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from corpusdb.mandarin.frontend import Reader
from corpusdb.script.plan import ScriptPlan
from corpusdb.script.pool import Pool
from corpusdb.script.results import Prompt, Script
from corpusdb.script.selection import choose
from corpusdb.script.speakers import share
from corpusdb.script.speech import Speech, classes


@dataclass
class Recorded:
    """What a speaker has said already."""

    speech: Speech = field(default_factory=Speech)
    sentences: set[str] = field(default_factory=set)
    """As `sentences.key` gives them."""
    last_number: int = 0
    """The highest number that names a recording."""


def design(
    paths: Sequence[Path],
    plan: ScriptPlan,
    reader: Reader,
    recorded: Recorded,
    progress: Callable[[int, int], None] | None = None,
) -> Script:
    pool = Pool(reader)
    pool.read(paths, plan, recorded.sentences, progress)
    return from_pool(pool, plan, recorded)


def from_pool(pool: Pool, plan: ScriptPlan, recorded: Recorded) -> Script:
    forced = pool.listed(Path(plan.force)) if plan.force else []
    sets = pool.speech.units(plan.unit)
    choice = choose(
        pool, sets, plan, forced, recorded.speech.units(plan.unit).totals(len(classes(plan.unit)))
    )
    picks = np.array(choice.picks, np.int64)
    lengths = pool.speech.lengths[picks]
    speakers: list[str | None] = [None] * len(picks)
    if plan.speakers:
        speakers = [plan.speakers[owner] for owner in share(sets.take(picks), lengths, len(plan.speakers))]
    start = recorded.last_number + 1 if plan.start is None else plan.start
    return Script(
        prompts=[
            Prompt(f"{number:06}", pool.texts[pick], pool.speech.pinyin(pick), speaker)
            for number, (pick, speaker) in enumerate(zip(choice.picks, speakers, strict=True), start)
        ],
        syllables=int(lengths.sum()),
        minutes=float(lengths.sum() / plan.rate / 60),
        pool=pool.size,
        skipped=dict(pool.skipped),
        wanted=choice.wanted,
        covered=choice.covered,
        lower_bound=choice.lower_bound,
        upper_bound=choice.upper_bound,
        warnings=choice.warnings,
    )
