"""Covers, budgets, lists, speakers and reports, measured again from the prompts themselves."""

import itertools
import statistics
from collections import Counter

import pytest

from corpusdb import ConflictError, InputError, ScriptPlan, report_script, select_script, textfiles


def syllables(prompts):
    return Counter(syllable for prompt in prompts for syllable in prompt.pinyin.split())


def texts(script):
    return [prompt.text for prompt in script.prompts]


def everything(path):
    return select_script(path, ScriptPlan(method="score", count=10_000)).prompts


@pytest.mark.parametrize("times", [1, 2])
@pytest.mark.parametrize(
    ("minimise", "size"), [("sentences", len), ("syllables", lambda some: syllables(some).total())]
)
def test_a_full_cover_is_the_smallest_there_is(save, made_up, times, minimise, size):
    path = save(made_up[:11])
    pool = everything(path)
    needed = Counter({unit: min(times, count) for unit, count in syllables(pool).items()})
    choices = (some for count in range(12) for some in itertools.combinations(pool, count))
    smallest = min(size(some) for some in choices if syllables(some) >= needed)
    script = select_script(path, ScriptPlan(unit="syllables", times=times, minimise=minimise))
    assert syllables(script.prompts) >= needed
    assert size(script.prompts) == script.lower_bound == smallest < size(pool)
    assert script.covered == script.wanted == needed.total()


def test_a_budget_of_sentences_is_spent_better_by_cover_than_by_score(text):
    cover, score = (select_script(text, ScriptPlan(method=method, count=20)) for method in ("cover", "score"))
    assert len(set(texts(cover))) == len(set(texts(score))) == 20
    assert score.covered < cover.covered <= cover.upper_bound < cover.wanted


@pytest.mark.parametrize("method", ["cover", "score"])
def test_a_budget_of_minutes(text, method):
    script = select_script(text, ScriptPlan(method=method, minutes=1, rate=4))
    assert 220 < syllables(script.prompts).total() == script.syllables <= 240
    assert script.minutes == pytest.approx(script.syllables / 240)


def test_a_budget_is_filled_after_the_cover_and_a_shortfall_is_told(text):
    script = select_script(text, ScriptPlan(unit="tone-pairs", count=50))
    assert (len(set(texts(script))), script.covered, script.warnings) == (50, script.wanted, [])
    assert select_script(text, ScriptPlan(count=400)).warnings == [
        "only 300 of the 400 sentences could be found; add text"
    ]


def test_a_budget_too_small_for_any_sentence_is_told(text):
    script = select_script(text, ScriptPlan(minutes=0.01))
    assert (script.prompts, script.warnings) == ([], ["no sentence could be fitted in; give more minutes"])


def test_forced_sentences_come_first_and_count(save, text, made_up):
    free = select_script(text, ScriptPlan(count=5))
    force = save(["你好。", "他在2008年来到北京。", made_up[7]], "force.txt")
    ban = save([sentence.strip("。") for sentence in texts(free)], "ban.txt")
    script = select_script(text, ScriptPlan(count=5, force=force, ban=ban))
    assert texts(script)[0::2][:2] == ["你好。", made_up[7]]
    assert script.prompts[1].pinyin.startswith("ta1 zai4 er4 ling2 ling2 ba1 nian2")
    assert "八年" in texts(script)[1]
    assert len(set(texts(script)) - set(texts(free))) == 5
    assert script.skipped == {"banned": 5}
    with pytest.raises(InputError, match="over the budget"):
        select_script(text, ScriptPlan(count=2, force=force))


def test_a_forced_cover_needs_nothing_more(save, text):
    full = select_script(text)
    again = select_script(text, ScriptPlan(force=save(texts(full))))
    assert (again.prompts, again.lower_bound) == (full.prompts, len(full.prompts))


def test_only_sentences_with_rare_units_are_repeated(save):
    common = ["".join(words) for words in itertools.permutations(["飞机", "今天", "春天", "参观"])]
    rare = "飞机今天参观森林"
    path = save([*common, rare])
    once = select_script(path, ScriptPlan(unit="syllables", times=3))
    assert (texts(once).count(rare), once.warnings[0][:30]) == (1, "2 syllables cannot be had 3 ti")
    again = select_script(path, ScriptPlan(unit="syllables", times=3, repeats=5))
    assert (texts(again).count(rare), again.warnings) == (3, [])
    scored = select_script(path, ScriptPlan(unit="syllables", method="score", count=99, repeats=2))
    assert Counter(texts(scored)) == Counter([*common, rare, rare, rare])


def test_speakers_get_even_shares_and_a_sheet_each(text, tmp_path):
    script = select_script(text, ScriptPlan(count=60, speakers=["甲", "乙", "丙"], start=101))
    shares = {name: [each for each in script.prompts if each.speaker == name] for name in "甲乙丙"}
    loads = [syllables(share).total() for share in shares.values()]
    assert [len(share) for share in shares.values()] == [20, 20, 20]
    assert max(loads) - min(loads) <= 20
    assert [prompt.id for prompt in script.prompts[:2]] == ["000101", "000102"]
    assert len(script.write_sheet(tmp_path / "new/sheet.txt")) == 3
    first = shares["乙"][0]
    sheet = (tmp_path / "new/sheet-乙.txt").read_text(encoding="utf-8")
    assert sheet.startswith(f"{first.id}\t{first.text}\n\t{first.pinyin}\n")


def test_a_sheet_never_replaces_another_file(text):
    before = text.read_bytes()
    with pytest.raises(ConflictError, match="name another file"):
        select_script(text, ScriptPlan(count=1)).write_sheet(text)
    assert text.read_bytes() == before


@pytest.mark.parametrize(
    "options",
    [
        {"count": 0},
        {"minutes": float("nan")},
        {"count": 1, "minutes": 1},
        {"per_file": True},
        {"method": "score", "times": 2},
        {"unit": "words"},
        {"shortest": 31},
        {"speakers": ["../a"]},
        {"speakers": ["a", "A"]},
    ],
)
def test_plans_that_make_no_sense_are_refused(options):
    with pytest.raises(InputError):
        ScriptPlan(**options)


def test_the_report_equals_a_plain_count(text, made_up, tmp_path):
    script = select_script(text, ScriptPlan(count=30))
    found = report_script(text, script=script.write_sheet(tmp_path / "sheet.txt")[0])
    rows = {(row.script, row.unit): row for row in found.table}
    pool = everything(text)
    sample = [prompt for prompt in pool if prompt.text in made_up[::10]]
    for name, prompts in {"script": script.prompts, "equidistant": sample, "pool": pool}.items():
        counts, row = syllables(prompts).values(), rows[name, "syllables"]
        assert (row.sentences, row.syllables, row.distinct) == (len(prompts), sum(counts), len(counts))
        assert row.over_ten == sum(count > 10 for count in counts)
        assert (row.mean, row.variance) == pytest.approx(
            (statistics.mean(counts), statistics.pvariance(counts))
        )
    curve = [point.distinct for point in found.curve if point.script == "script"]
    assert curve == sorted(set(curve))
    assert curve[-1] == rows["script", "triphones"].distinct == script.covered
    found.plot(tmp_path / "curve.png")
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")


def test_both_methods_beat_equidistant_sampling_on_real_text(data, save):
    opening = textfiles.read_text(data / "text/peoples-daily-199801.txt.xz").split("\n")[:2000]
    found = report_script(save(opening), ScriptPlan(count=150))
    distinct = {row.script: row.distinct for row in found.table if row.unit == "triphones"}
    assert distinct["cover"] >= 1.4 * distinct["equidistant"]
    syllables_read = {row.script: row.syllables for row in found.table}
    rate = {name: distinct[name] / syllables_read[name] for name in distinct}
    assert rate["score"] >= 1.25 * rate["equidistant"]
