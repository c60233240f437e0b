import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corpusdb import QueryError

UNITS = """
    word:北京 word:开会 word:我 word:的 word:上海 char:会 char:北 char:儿 char:这 char:去 char:海
    pinyin:hui4 pinyin:ni2 pinyin:ni3 pinyin:zher4 pinyin:kai1 pinyin:ma1
"""
OPERATIONS = {"&": operator.and_, "|": operator.or_, "-": operator.sub}

trees = st.recursive(
    st.sampled_from(UNITS.split()),
    lambda parts: st.tuples(parts, st.sampled_from(list(OPERATIONS)), parts),
    max_leaves=14,
)


def units_in(sentence):
    for word in sentence.split(" | "):
        hanzi, _, pinyin = word.partition("/")
        yield f"word:{hanzi}"
        yield from (f"char:{char}" for char in hanzi)
        yield from (f"pinyin:{syllable}" for syllable in pinyin.split())


def scan(tree, spoken):
    if isinstance(tree, tuple):
        return OPERATIONS[tree[1]](scan(tree[0], spoken), scan(tree[2], spoken))
    return {(name, who) for who, texts in spoken.items() for name in texts if tree in units_in(texts[name])}


def written(tree):
    return f"({written(tree[0])} {tree[1]} {written(tree[2])})" if isinstance(tree, tuple) else tree


@settings(max_examples=150)
@given(trees)
def test_find_equals_a_scan_of_the_annotation(small, spoken, tree):
    assert [(each.file, each.speaker) for each in small.find(written(tree))] == sorted(scan(tree, spoken))


@pytest.mark.parametrize(
    ("expression", "files"),
    [
        ("word:北京 & (char:会 | pinyin:hui4) - char:去", ["F01/a"]),
        ("剧 | 北京 & 去", ["F01/c", "M01/d"]),
        ("剧 | 北京 - 的", ["F01/c", "M01/d"]),
        ("北 - 剧 & 的", ["F01/a"]),
        ("北-剧-去", ["F01/a"]),
        ("（word：開會　｜ nǚ）", ["F01/b", "F01/c"]),
        ("pinyin:ni", ["F01/b", "M01/d"]),
        ("nu:3", ["F01/c"]),
        ('word:"北京" - word:"e-mail (x)"', ["F01/a", "M01/d"]),
        ('word:"\'; --"', []),
        (" & ".join(["北", "(京 | 我)"] * 300), ["F01/a", "F01/c", "M01/d"]),
    ],
    ids=range(11),
)
def test_precedence_and_spelling(small, expression, files):
    assert [f"{each.speaker}/{each.file}" for each in small.find(expression)] == files


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("", "expected a term.*character 1: ▶"),
        ("北京 &", "character 5: 北京 &▶"),
        ("北京 & (会 | 的", r"closing \), at character 12"),
        ("北京) & 会", r"closes nothing, at character 3: 北京▶\)"),
        ("北京 上海", "expected &.*北京 ▶上海"),
        ("会 | wrod:北京", "not a unit.*会 . ▶wrod"),
        ("会 | char:北京", "write word:北京, at character 5"),
        ('word:"北京', "never closed"),
        ("(" * 60 + "会", "nesting"),
        ("|".join("会" * 1001), "1,000 terms"),
        ("会" * 30000, "shorten"),
    ],
    ids=range(11),
)
def test_an_error_points_at_its_place(small, expression, message):
    with pytest.raises(QueryError, match=message):
        small.find(expression)


@pytest.mark.parametrize("unit", ["word:བོད་སྐད", "བོད་སྐད།", "སྐད", "char:སྐད་", "pinyin:dga'", "skad", "la"])
def test_tibetan(tibetan, unit):
    assert [each.file for each in tibetan.find(unit)] == ["t"]
    assert tibetan.find(f"{unit} - po") == []


def test_the_command(small, cli):
    assert cli("-C", small.folder, "find", "西安", "--format", "json").json == [
        {"file": "a", "speaker": "M01"}
    ]
    code, out, err = cli("-C", small.folder, "find", "西安 &")
    assert (code, out, err.count("\n")) == (1, "", 1)
