import re
import zipfile

import pytest

from corpusdb import InputError, polyphone_rules, score_polyphones, train_polyphones
from corpusdb.mandarin import dictionaries, hints, pinyin, rules
from corpusdb.mandarin.characters import readings
from corpusdb.mandarin.examples import Heard, from_corpus
from corpusdb.mandarin.features import FEATURES, Passage
from corpusdb.mandarin.phrases import LARGE, phrases_in
from corpusdb.mandarin.polyphones import PARTS
from corpusdb.mandarin.resources import DATA, package_folder, rows
from tests.mandarin.marked import spoken
from tests.support import select

# The readings are swapped on purpose, so that only learning can get them right.
SWAPPED = [(f"{who}去银▁行▁。", "xing2") for who in "我你他她"] + [
    (f"{who}去旅▁行▁。", "hang2") for who in "我你他她"
]


@pytest.fixture
def swapped(tmp_path):
    (tmp_path / "set.sent").write_text("\n".join(sentence for sentence, _ in SWAPPED), encoding="utf-8")
    (tmp_path / "set.lb").write_text("\n".join(label for _, label in SWAPPED), encoding="utf-8")
    return tmp_path / "set.sent"


def test_the_eight_features():
    passage = Passage([("这", "r"), ("很", "d"), ("重要", "a"), ("吧", "y"), ("，", "x"), ("重", "a")])
    assert dict(zip(FEATURES, passage.features(2), strict=True)) == {
        "leftchar": "",
        "rightchar": "要",
        "leftword": "很+重要",
        "rightword": "重要+吧",
        "pos": "a",
        "leftpos": "r+d+a",
        "rightpos": "a+y+!",
        "border": "21",
    }
    assert passage.features(6)[-1] == "34"


def test_an_earlier_group_of_features_beats_any_number_of_later_ones():
    dictionary = dictionaries.learn(
        [(tuple("aaaaaaaa"), "a1"), (tuple("aaaaaaaa"), "a1"), (tuple("bbbbbbbb"), "bo1")]
    )
    assert dictionaries.by_priority(dictionary, "b-aaaaaa") == "bo1"
    assert dictionaries.by_weight(dictionary, "b-aaaaaa") == "a1"
    assert dictionaries.by_priority(dictionary, "ab-----b") == "bo1"
    assert dictionaries.by_priority(dictionary, "--------") == "a1"


@pytest.mark.parametrize("learn", [rules.cart, rules.esc])
def test_rules_find_a_conjunction_and_ignore_a_lone_slip(learn):
    samples = [
        ((left, right), "a1" if left + right == "xx" else "o1") for left in "xyz" for right in "xyz"
    ] * 6
    learnt = learn([*samples, (("y", "y"), "a1")])
    assert all(rules.decide(learnt, features) == reading for features, reading in samples)
    assert len(learnt) <= 3 and sum(rule.covered for rule in learnt) == 55


@pytest.mark.parametrize("method", PARTS)
def test_each_decider_learns_and_the_rest_stays(method, swapped, tmp_path):
    assert score_polyphones([swapped])[0].right == 0
    trained = train_polyphones([swapped], tmp_path / "polyphones.zip", method=method)
    assert (trained.examples, trained.characters) == (8, 1)
    assert score_polyphones([swapped], model=trained.model)[0].right == 8
    assert spoken("他们去银【行】", folder=tmp_path) == "xing2"
    assert spoken("很【长】", folder=tmp_path) == "chang2"


def test_training_is_repeatable_and_excludes(swapped, tmp_path):
    held = tmp_path / "held.tsv"
    held.write_text("▁我▁去银行。\two3\n", encoding="utf-8")
    one, other = (train_polyphones([swapped], tmp_path / name, fresh=True, exclude=[held]) for name in "ab")
    assert one.examples == 7 and one.model.read_bytes() == other.model.read_bytes()


def test_commands(cli, swapped, tmp_path):
    model = tmp_path / "model.zip"
    (score,) = cli("polyphones", "test", swapped, "--format", "json").json
    assert (score["char"], score["examples"], score["accuracy"]) == ("行", 8, 0)
    assert cli("polyphones", "train", swapped, "-o", model).code == 0
    assert "8 of 8" in cli("polyphones", "test", swapped, "--model", model).err
    printed = cli("polyphones", "rules", "行", "--model", model, "--format", "json").json
    assert [(rule["condition"], rule["reading"]) for rule in printed] == [
        ("leftchar=银", "xing2"),
        ("otherwise", "hang2"),
    ]
    assert "no rules" in cli("polyphones", "rules", "猫").err
    assert cli("polyphones", "train", "--fresh").code == 2
    assert cli("polyphones", "train", swapped, "-o", tmp_path / "no/model.zip").code == 1


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "0 sentences"),
        ("银行\thang2", "line 1: write one character"),
        ("银▁行▁\thang", "line 1: 'hang' is not"),
    ],
)
def test_a_faulty_set_is_refused(tmp_path, text, reason):
    (tmp_path / "set.tsv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=reason):
        score_polyphones([tmp_path / "set.tsv"])


@pytest.mark.parametrize("header", [None, "[", '{"format": 99}', '{"format": 1, "method": []}'])
def test_a_damaged_model_is_named(tmp_path, header):
    (tmp_path / "polyphones.zip").write_bytes(b"PK junk")
    if header:
        with zipfile.ZipFile(tmp_path / "polyphones.zip", "w") as archive:
            archive.writestr("model.json", header)
    with pytest.raises(InputError, match=r"polyphones\.zip: is not a polyphone model"):
        spoken("【行】", folder=tmp_path)


def test_sandhi_is_undone_and_slips_are_skipped_before_learning():
    heard = [("一", "yi4"), ("好", "hao2"), ("酒", "jiu3"), ("行", "ma1"), ("长", None), ("重", "chong2")]
    examples = from_corpus([[Heard(hanzi, sound, 0, False) for hanzi, sound in heard]])
    assert [(each.char, each.reading) for each in examples] == [("好", "hao3"), ("重", "chong2")]


def test_a_correction_changes_the_reading(cli, corpus, fill):
    fill(a="朝阳/chao2 yang2 | 小学/xiao3 xue2", b="唐朝/tang2 chao2", c="朝阳区/chao2 yang2 qu1")
    folder = corpus._store.folder
    was = spoken("【朝】阳小学", folder=folder)
    wanted = {"chao2": "zhao1", "zhao1": "chao2"}[was]
    ((first,),) = select(corpus, "SELECT id FROM corpus.syllables WHERE file = 'a' AND position = 1")
    for version, sound in enumerate(("chao1", wanted), 1):
        assert cli("-C", folder, "edit", first, "--version", version, "--pinyin", sound).code == 0
    assert corpus.score_polyphones()[0].commonest_mistake == f"{wanted} as {was}"
    assert cli("-C", folder, "polyphones", "train").code == 0
    assert spoken("去【朝】阳小学", folder=folder) == wanted
    assert spoken("【朝阳区，唐朝】", folder=folder) == "chao2 yang2 qu1 tang2 chao2"
    assert all(score.accuracy == 1 for score in corpus.score_polyphones())


def test_only_a_correction_teaches_a_reading_that_no_dictionary_has(cli, corpus, fill):
    fill(a="猫/miu1 | 狗/gou1 | 银行/yin2 hang2")
    folder = corpus._store.folder
    ((second,),) = select(corpus, "SELECT id FROM corpus.syllables WHERE position = 2")
    assert cli("-C", folder, "edit", second, "--version", 1, "--pinyin", "gou4").code == 0
    corpus.train_polyphones()
    assert spoken("【猫狗】银行", folder=folder) == "mao1 gou4"


def test_an_empty_corpus_teaches_nothing(corpus):
    with pytest.raises(InputError, match="no polyphone"):
        corpus.train_polyphones()


def test_the_shipped_rules_end_in_a_default():
    for method in ("cart", "esc"):
        found = polyphone_rules("长", method=method)
        assert {rule.reading for rule in found} == {"chang2", "zhang3"} and found[-1].condition == "otherwise"


def test_our_lists_are_well_formed():
    for char, reading, *words in rows(DATA / "words.txt"):
        assert reading in readings(char) and all(char in word and len(word) > 1 for word in words)
    for char in {row[0] for row in rows(DATA / "hints.txt") if len(row[0]) == 1}:
        assert all(pinyin.parse(hint.reading).tone for hint in hints.hints(char))
    for kind, *words in rows(DATA / "tones.txt"):
        assert kind in ("neutral", "full", "suffix", "syllable") and all(
            len(word) in (2, 3) for word in words
        )


def test_the_search_finds_the_dictionarys_phrases_at_the_edges_of_its_files():
    for path in (package_folder("pypinyin_dict") / "phrase_pinyin_data").glob("large_pinyin_*.py"):
        listed = re.findall(r"^    '(\w{2,})':", path.read_text(encoding="utf-8"), re.M)
        for text in listed[:2] + listed[::499] + listed[-2:]:
            assert any(
                phrase.length == len(text) and LARGE in dict(phrase.books) for _, phrase in phrases_in(text)
            )


def test_cpp(data):
    scores = score_polyphones([data / "text/cpp/test.sent"])
    assert sum(score.right for score in scores) / sum(score.examples for score in scores) >= 0.9731
