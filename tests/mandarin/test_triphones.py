from corpusdb.mandarin.pinyin import SYLLABLES
from corpusdb.mandarin.triphones import CLASS_OF, class_triphone, phones, possible_triphones, triphones


def spelt(found):
    return [" ".join(triphone) for triphone in found]


def test_contexts_are_initials_heads_tails_and_silence():
    assert spelt(triphones(["zhong1", "guo2", "you3", "er4", "sil", "an4", "ni3"])) == [
        "sil zh o",
        "zh ong g",
        "-ng g u",
        "g uo i",
        "o iou er",
        "u er sil",
        "sil an n",
        "-n n i",
        "n i sil",
    ]


def test_spelling_does_not_hide_the_final():
    finals = [
        phones(syllable).final for syllable in ("zi4", "shi4", "ri4", "ji1", "ju2", "yuan2", "wen2", "gui4")
    ]
    assert finals == ["i1", "i2", "i2", "i", "v", "van", "un", "uei"]


def test_erhua_colours_the_tail():
    assert spelt(triphones(["zher4", "de5"]))[1:3] == ["zh e d", "er d e"]


def test_classes_replace_initials_in_the_context_only():
    found = map(class_triphone, triphones(["han4", "xue2"]))
    assert spelt(found) == ["sil h a", "fricative an fricative", "-n x v", "fricative ve sil"]


def test_the_inventory_is_that_of_table_1():
    syllables = [phones(syllable) for syllable in SYLLABLES]
    assert {each.initial for each in syllables} - {""} == set(CLASS_OF)
    assert (len(CLASS_OF), len(set(CLASS_OF.values()))) == (21, 8)
    assert len({each.final for each in syllables}) == 37
    heads = {"a", "o", "e", "er", "i", "i1", "i2", "u", "v"}
    assert {each.head for each in syllables} == heads
    assert {each.tail for each in syllables} == heads | {"-n", "-ng"}


def test_the_counts_are_as_documented():
    possible = possible_triphones()
    silent = [each for each in possible if "sil" in each]
    assert (len(possible), len(possible) - len(silent)) == (24_398, 22_521)
    assert len(set(map(class_triphone, possible))) == 11_540
