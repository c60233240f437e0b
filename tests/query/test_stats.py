import csv
import io

import pytest

from corpusdb import CompanionSpread, NotFoundError
from corpusdb.query.inventories import inventories


def test_totals(small):
    stats = small.stats()
    assert (stats.speakers, stats.files, stats.syllables, stats.words, stats.errors) == (2, 5, 37, 27, 0)
    assert stats.speech_hours == pytest.approx(37 * 0.25 / 3600, abs=1e-6)
    assert stats.hours == pytest.approx((37 * 0.25 + 14 * 0.2) / 3600, abs=1e-6)
    assert [(each.name, each.files, each.syllables) for each in stats.by_speaker] == [
        ("F01", 3, 23),
        ("M01", 2, 14),
    ]


def test_coverage_and_companion_sets_of_one_speaker(small):
    stats = small.stats(speaker="M01")
    coverage = {each.inventory: each for each in stats.coverage}
    assert [(each.covered, each.total) for each in stats.coverage[1:3]] == [(13, 3755), (0, 3008)]
    assert coverage["toned syllables"].covered == 12
    assert {"北京", "会议"} & set(coverage["common words"].missing) == {"会议"}
    assert stats.companion_sets[1] == CompanionSpread("char", 13, 13, 13, 1, 1, 1, "也")
    assert small.stats().companion_sets[1].largest == 3
    with pytest.raises(NotFoundError, match="F01, M01"):
        small.stats(speaker="nobody")


def test_a_lone_speaker_has_the_whole_corpus(corpus, fill, tibetan):
    assert (corpus.stats().files, corpus.stats().companion_sets) == (0, ())
    fill(a="这儿/zher4 | 好/hao3", b="女儿/nv3 er2 | 好/hao3")
    assert corpus.stats(speaker="F01") == corpus.stats()
    assert tibetan.stats(speaker="T01") == tibetan.stats()
    assert (tibetan.stats().coverage, tibetan.stats().companion_sets[1].terms) == ((), 5)


def test_inventories_hold_each_unit_once():
    toned, _, _, words = inventories()
    assert {"ma1", "lve4", "de5"} <= set(toned.units)
    assert len(set(words.units)) == len(words.units) == 3000


def test_the_command(small, corpus, cli):
    assert "2 speakers, 5 files" in cli("-C", small.folder, "stats").out
    assert "0 speakers, 0 files" in cli("-C", corpus.folder, "stats").out
    assert cli("-C", small.folder, "stats", "--format", "json").json["syllables"] == 37
    rows = list(csv.reader(io.StringIO(cli("-C", small.folder, "stats", "--format", "csv").out)))
    assert ["by_speaker", "M01", "syllables", "14"] in rows
    missing = cli("-C", small.folder, "stats", "--missing", "--format", "json").json
    assert {"inventory": "common words", "missing": "中国"} in missing
