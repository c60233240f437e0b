"""Made syllables, conditions of use and pruning."""

import numpy as np
import pytest

from corpusdb import InputError, NotFoundError
from corpusdb.audio.pitch import track
from corpusdb.synthesis.phones import head_sounds, phones, tail_sounds
from corpusdb.synthesis.supplement import WANTED
from tests.support import select

TONES = "妈/ma1 | 麻/ma2 | 马/ma3 | 骂/ma4 | , | 山/shan1 | 般/ban1 | 沙/sha1 | 谈/tan2 | 打/da3 | 大/da4"


def contour(speech):
    hertz = track(speech.samples, speech.sample_rate)
    pitch = 12 * np.log2(hertz[hertz > 0])
    return [part.mean() for part in np.array_split(pitch, 4)]


def id_of(corpus, file, hanzi):
    query = "SELECT id FROM corpus.syllables WHERE file = :file AND hanzi = :hanzi"
    return select(corpus, query, file=file, hanzi=hanzi)[0][0]


def test_a_missing_tone_is_made_with_its_shape(corpus, fill):
    fill(a=TONES)
    rising, low, falling = (corpus.say("山", pinyin=f"shan{tone}") for tone in (2, 3, 4))
    assert (rising.units[0].rule, rising.units[0].pinyin) == ("made", "shan2")
    assert rising.warnings == ["F01 has no usable shan2 (山): made from shan1 by changing its pitch"]
    assert contour(rising)[3] - contour(rising)[0] > 2
    assert contour(falling)[0] - contour(falling)[3] > 4
    assert max(contour(low)) < min(contour(corpus.say("山"))) - 3


def test_a_missing_sound_is_spliced_or_else_replaced_by_name(corpus, fill):
    fill(a=TONES)
    (spliced,) = corpus.say("满").units
    assert spliced.note.startswith("made from the start of ma")
    assert len(spliced.syllable_ids) == 2
    assert corpus.say("满", plain=True).units[0].rule == "nearest"
    speech = corpus.say("看")
    assert speech.units[0].rule == "nearest"
    assert speech.warnings == ["F01 has no usable kan4 (看): tan2 stands in for kan4"]


@pytest.mark.parametrize(
    ("wanted", "donor", "head", "tail"),
    [
        ("shi1", "si1", -1, 0),
        ("shi1", "chi2", -1, 1),
        ("bo1", "duo1", -1, 2),
        ("jiang1", "jia1", 2, 0),
        ("tan1", "tian1", 0, 0),
        ("huar1", "er2", -1, 1),
    ],
)
def test_donors_go_by_sound_and_not_by_spelling(wanted, donor, head, tail):
    pair = phones(wanted), phones(donor)
    assert (head_sounds(*pair), tail_sounds(*pair)) == (head, tail)


def test_supplement_stores_one_made_file_that_linguists_do_not_see(corpus, fill):
    fill(a=TONES)
    views = "SELECT " + ", ".join(
        f"(SELECT count(*) FROM corpus.{view})" for view in ("files", "syllables", "postings")
    )
    before = select(corpus, views)
    assert corpus.supplement(dry_run=True).file is None
    assert select(corpus, "SELECT count(*) FROM files") == [(1,)]
    corpus.supplement()
    done = corpus.supplement()
    made = {one.pinyin: one.method for one in done.made}
    assert (made["shan4"], made["man3"], "kan4" in done.impossible) == ("retoned", "spliced", True)
    assert done.recorded + len(made) + len(done.impossible) == len(WANTED)
    assert select(
        corpus, "SELECT count(DISTINCT file_id), count(*) FROM syllables WHERE made AND usable"
    ) == [(1, len(made))]
    assert select(corpus, views) == before
    for method in ("rules", "distance", "viterbi"):
        speech = corpus.say("善", method=method)
        assert (speech.units[0].file, speech.units[0].rule, speech.warnings) == (done.file, "made", [])
        assert contour(speech)[0] - contour(speech)[3] > 4
    fill(b="善/shan4 | 大/da4")
    assert {corpus.say("善", method=method).units[0].file for method in ("rules", "distance", "viterbi")} == {
        "b"
    }
    corpus.remove_supplement()
    assert select(corpus, "SELECT count(*) FROM files WHERE made") == [(0,)]


@pytest.mark.parametrize(
    ("condition", "holds", "fails"),
    [
        ({"phrase_end": True}, "他来，去", "他来去"),
        ({"before_word": "銀行"}, "他来银行", "他来去"),
        ({"after_word": "他"}, "他来", "去来"),
        ({"not_emphatic": True}, "他来", "<speak>他<emphasis>来</emphasis></speak>"),
        ({"changed_tone": True}, '<speak><phoneme ph="lai2">赖</phoneme></speak>', "来"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_conditions_of_use_are_obeyed(corpus, fill, condition, holds, fails):
    fill(usual="啊/a1 | 莱/lai2 | 啊/a1", special="他/ta1 | 来/lai2 | 去/qu4 | 银行/yin2 hang2")
    sample = id_of(corpus, "special", "来")
    corpus.set_conditions(sample, **condition)

    def used(text, method):
        return any(sample in unit.syllable_ids for unit in corpus.say(text, method=method).units)

    assert used(holds, "distance")
    assert not any(used(fails, method) for method in ("distance", "rules", "viterbi"))
    corpus.set_conditions(sample)
    assert corpus.conditions() == []
    assert used(fails, "rules")


def test_the_default_sample_serves_when_no_condition_holds(corpus, fill):
    fill(**dict.fromkeys("abc", "他/ta1 | 来/lai2"))
    corpus.set_conditions(id_of(corpus, "a", "来"), after_word="他")
    for file in "bc":
        corpus.set_conditions(id_of(corpus, file, "来"), default=True)
        assert corpus.say("来", method="distance").units[0].file == file
    corpus.edit(id_of(corpus, "a", "来"), version=1, user="test", quality=8)
    assert corpus.say("他来", method="distance").units[1].file == "a"
    assert [(one.file, one.default) for one in corpus.conditions()] == [("a", False), ("c", True)]
    with pytest.raises(NotFoundError):
        corpus.set_conditions(10**30, phrase_end=True)
    with pytest.raises(InputError, match="one or the other"):
        corpus.set_conditions(1, phrase_end=True, default=True)


def test_pruning_sets_duplicates_aside_and_takes_them_back(corpus, fill):
    fill(a="他/ta1 | 来/lai2", b="它/ta1 | 莱/lai2", c="她/ta1 | 徕/lai2")
    assert [report.kept for report in corpus.try_pruning([0, 0.5])] == [6, 2]
    assert corpus.say("她徕").units[0].file == "c"
    report = corpus.prune(0.5)
    assert (report.samples, report.kept, report.contexts_kept) == (6, 2, 1)
    for method in ("rules", "distance", "viterbi"):
        assert {unit.file for unit in corpus.say("她徕", method=method).units} == {"a"}
    assert select(corpus, "SELECT count(*) FROM corpus.syllables") == [(6,)]
    corpus.edit(id_of(corpus, "c", "她"), version=1, user="test", quality=9)
    assert corpus.say("她", method="rules").units[0].file == "c"
    assert corpus.prune(0).kept == 6
    assert {unit.file for unit in corpus.say("它莱").units} == {"b"}


def test_pruning_real_speech_trades_size_for_distance(baker):
    reports = baker.try_pruning([0.5, 1, 2])
    assert 1155 > reports[0].kept > reports[1].kept > reports[2].kept >= 599
    assert 0 < reports[0].mean_distance < reports[1].mean_distance < reports[2].mean_distance < 2
