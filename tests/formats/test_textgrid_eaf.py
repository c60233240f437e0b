import re

import pympi
import pytest
from hypothesis import given
from praatio import textgrid as praatio
from praatio.utilities.errors import PraatioException

from corpusdb import InputError
from corpusdb.formats import eaf, textgrid, tiers
from corpusdb.formats.annotation import Annotation, Syllable
from corpusdb.textfiles import read_text
from tests.annotations import annotations, in_samples

SHORT = '''File type = "ooTextFile"
Object class = "TextGrid"

-0
1
<exists>
2
"IntervalTier"
"a ""b"""
0
1
3
0
1e-05
""
1e-05
0,6
"say ""hi""
twice"
0.5
1
"3 [4] ! five"
"TextTier"
"marks"
0
1
1
0.25
"H*"
'''
PAIR = Annotation(
    [Syllable("你", "ni3", 0.10003, 0.30003), Syllable("好", "hao3", 0.30003, 0.5, word_end=True)],
    speaker="A",
    duration=1.0,
)


def read(module, text):
    return tiers.interpret(module.read_tiers(text, "a"), "a")


def plain(annotation):
    return [(tier.name, [interval[:3] for interval in tier.intervals]) for tier in annotation.tiers]


def test_short_form_with_awkward_labels_and_an_overlap():
    raw = textgrid.read_tiers(SHORT, "a")
    assert plain(raw) == [
        ('a "b"', [(1e-05, 0.6, 'say "hi"\ntwice'), (0.5, 1, "3 [4] ! five")]),
        ("marks", [(0.25, 0.25, "H*")]),
    ]
    assert [interval.line for interval in raw.tiers[0].intervals] == [16, 20]


@pytest.mark.parametrize(
    ("module", "text"), [(textgrid, SHORT), (textgrid, textgrid.write(PAIR)), (eaf, eaf.write(PAIR))]
)
def test_a_file_cut_anywhere_is_refused(module, text):
    for size in range(60, len(text.rstrip())):
        with pytest.raises(InputError) as refusal:
            module.read_tiers(text[:size], "a")
        assert refusal.value.line


def test_a_bad_time_names_its_line():
    with pytest.raises(InputError, match=r"line 20: has '0\.5\.1' in place of a time"):
        textgrid.read_tiers(SHORT.replace("0.5\n", "0.5.1\n"), "a")


@pytest.mark.parametrize("module", [textgrid, eaf])
@given(annotations())
def test_round_trip(module, annotation):
    text = module.write(annotation)
    assert module.recognise(text)
    assert in_samples(read(module, text)) == in_samples(annotation)


@given(annotations())
def test_praatio_and_pympi_open_what_we_write(tmp_path_factory, annotation):
    folder = tmp_path_factory.mktemp("written")
    (folder / "a.TextGrid").write_text(textgrid.write(annotation), encoding="utf-8")
    (folder / "a.eaf").write_text(eaf.write(annotation, media="a.wav"), encoding="utf-8")
    ours = textgrid.read_tiers(read_text(folder / "a.TextGrid"), "a")
    grid = praatio.openTextgrid(str(folder / "a.TextGrid"), False, reportingMode="error")
    document = pympi.Elan.Eaf(str(folder / "a.eaf"))
    for tier, theirs in zip(ours.tiers, grid.tiers, strict=True):
        assert [entry[0] for entry in theirs.entries] == [interval.start for interval in tier.intervals]
        labels = [entry[2] for entry in document.get_annotation_data_for_tier(tier.name)]
        assert labels == [interval.label for interval in tier.intervals]


def test_edits_in_praat_come_back():
    edited = textgrid.write(PAIR).replace("0.30003", "0.28").replace('"ni3"', '"ni2"')
    assert [(s.pinyin, s.start, s.end) for s in read(textgrid, edited).syllables] == [
        ("ni2", 0.10003, 0.28),
        ("hao3", 0.28, 0.5),
    ]


def test_only_a_boundary_moved_in_elan_loses_its_exact_time():
    edited = eaf.write(PAIR).replace('TIME_VALUE="300"', 'TIME_VALUE="280"')
    assert [(s.start, s.end) for s in read(eaf, edited).syllables] == [(0.10003, 0.28), (0.28, 0.5)]


def _document(*tier_elements):
    times = ['TIME_VALUE="1000"', "", 'TIME_VALUE="2000"']
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" {time}/>' for n, time in enumerate(times))
    return (
        f"<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>{''.join(tier_elements)}</ANNOTATION_DOCUMENT>"
    )


def _tier(name, *entries):
    def element(label, *links):
        kind, where = "REF_ANNOTATION", f'ANNOTATION_REF="{links[0]}"'
        if len(links) == 2:
            kind, where = "ALIGNABLE_ANNOTATION", f'TIME_SLOT_REF1="t{links[0]}" TIME_SLOT_REF2="t{links[1]}"'
        value = f"<ANNOTATION_VALUE>{label}</ANNOTATION_VALUE>"
        return f'<ANNOTATION><{kind} ANNOTATION_ID="{label}" {where}>{value}</{kind}></ANNOTATION>'

    return f'<TIER TIER_ID="{name}" PARTICIPANT="Li">{"".join(element(*entry) for entry in entries)}</TIER>'


def test_elan_subdivisions_get_no_invented_times():
    text = _document(
        _tier("tx", ("北京欢迎", 0, 2)),
        _tier("words", ("北京", 0, 1), ("欢迎", 1, 2)),
        _tier("py", ("bei3jing1", "北京欢迎"), ("huan1ying2", "北京欢迎")),
    )
    annotation = read(eaf, text)
    assert annotation.speaker == "Li"
    assert [(s.hanzi, s.pinyin, s.start, s.within, s.word_end) for s in annotation.syllables] == [
        ("北", "bei3", None, (1, 2), False),
        ("京", "jing1", None, (1, 2), True),
        ("欢", "huan1", None, (1, 2), False),
        ("迎", "ying2", None, (1, 2), True),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "ha"><!ENTITY c "&b;&b;">]>' + _document(), "DOCTYPE"),
        (_document(_tier("a", ("x", "y"), ("y", "x"))), "parent is missing"),
        (_document(_tier("a", ("x", 0, 9))), "slot is missing"),
        (_document().replace("1000", "soon"), "not a time"),
    ],
)
def test_broken_elan_files_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        eaf.read_tiers(text, "a")


def test_real_textgrids_parse_and_agree_with_praatio(data):
    compared = 0
    for path in sorted([*data.rglob("*.TextGrid"), *data.rglob("*.interval")]):
        raw = textgrid.read_tiers(read_text(path), path)
        tiers.interpret(raw, path)
        try:
            grid = praatio.openTextgrid(str(path), False, "silence", duplicateNamesMode="rename")
        except (PraatioException, UnicodeError):
            continue
        compared += 1
        for (name, intervals), theirs in zip(plain(raw), grid.tiers, strict=True):
            assert re.sub(r"_\d+$", "", theirs.name).strip('"') == name.strip('"')
            assert [
                (entry[0], entry[-2], entry[-1].replace("\r", "")) for entry in theirs.entries
            ] == intervals
    assert compared > 150


def test_real_elan_files_agree_with_pympi(data):
    paths = sorted(data.rglob("*.eaf"))
    assert paths
    for path in paths:
        raw = eaf.read_tiers(read_text(path), path)
        theirs = pympi.Elan.Eaf(str(path), suppress_version_warning=True).get_annotation_data_for_tier("text")
        ours = [
            (round(start * 1000), round(end * 1000), label) for start, end, label in dict(plain(raw))["text"]
        ]
        assert ours == sorted(theirs)
    assert tiers.interpret(raw, path).syllables
