import math
import re
from pathlib import Path

import pytest

from corpusdb import DeleteSyllable
from corpusdb.query.conditions import FLAGS, NUMBERS, SHORT_NAMES, TEXTS
from tests.support import select

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "sql.md").read_text(encoding="utf-8")
RESEARCH = dict(re.findall(r"^### ([^\n]+)\n[^#`]*```sql\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE))


def test_every_view_and_column_is_described_and_can_be_read(small):
    columns = small.sql("TABLE columns")
    assert [row for row in columns if not row.description] == []
    for view in {row.view for row in columns}:
        assert f"`{view}`" in PAGE
        assert small.sql(f"TABLE {view}").columns == [row.name for row in columns if row.view == view]
        assert small.sql("SELECT obj_description(%s::regclass)", [view])[0][0]


def test_the_docs_list_every_column_of_syllables_and_every_attribute(small):
    listed = set(re.findall(r"\w+", PAGE.partition("The columns of `syllables`")[2].partition("\n- ")[0]))
    assert set(small.sql("TABLE syllables LIMIT 0").columns) <= listed
    table = (DOCS / "search.md").read_text(encoding="utf-8").partition("| Attributes")[2].partition("\n\n")[0]
    assert {*TEXTS, *NUMBERS, *FLAGS, *SHORT_NAMES} <= set(re.findall(r"\w+", table))


def test_a_syllable_has_its_tones_place_and_pause(small):
    columns = "toneless, tone, citation_tone, position_in_phrase, phrase_length, pause_after_s, next_hanzi"
    assert small.sql(
        f"SELECT {columns} FROM syllables WHERE file = 'b' AND position IN (1, 2, 5, 7) ORDER BY position"
    ) == [
        ("ni", 2, 3, 1, 2, 0, "好"),
        ("hao", 3, 3, 2, 2, 0.2, "sil"),
        ("zher", 4, 4, 3, 5, 0, "开"),
        ("hui", 4, 4, 5, 5, None, "sil"),
    ]
    assert small.sql("SELECT text FROM files WHERE name = 'b'") == [("你好我在这儿开会",)]


def test_pitch_is_in_hertz_and_in_semitones_from_the_speakers_median(small):
    ((median,),) = small.sql("SELECT f0_median FROM speakers WHERE name = 'M01'")
    (row,) = small.sql("SELECT *, round(f0_mean, 0) AS whole FROM syllables WHERE hanzi = '先'")
    semitones = 12 * math.log2(260 / median)
    assert (row.whole, row.f0_mean) == (260, round(row.f0_mean, 1))
    assert [row.f0_mean_st, *row.f0_contour_st[1:-1]] == pytest.approx([semitones] * 9, abs=0.1)
    points = small.sql("SELECT f0, f0_st FROM contours WHERE syllable_id = %s ORDER BY point", [row.id])
    assert points == list(zip(row.f0_contour, row.f0_contour_st, strict=True))


def test_tibetan_has_no_tone(tibetan):
    assert tibetan.sql("SELECT text FROM files") == [("བོད་སྐད་ལ་དགའ་པོ་",)]
    assert tibetan.sql("SELECT count(tone), count(citation_tone), count(f0_mean) FROM syllables") == [
        (0, 0, 5)
    ]


def test_changes_show_who_changed_what(corpus, fill):
    fill(a="银行/yin2 xing2 | 的/de5 | 门/men2")
    ids = [row.id for row in corpus.sql("SELECT id FROM syllables ORDER BY position")]
    corpus.edit(ids[1], version=1, user="li", reason="a bank", pinyin="hang2")
    corpus.edit(ids[1], version=2, user="li", start=0.5)
    corpus.correct([DeleteSyllable(ids[3], version=1)], user="wu")
    rows = corpus.sql(
        "SELECT author, reason, file, hanzi, before, after FROM changes ORDER BY id, syllable_id"
    )
    assert rows[:3] == [
        ("li", "a bank", "a", "行", {"pinyin": "xing2"}, {"pinyin": "hang2"}),
        ("li", None, "a", "银", {"end_s": 0.45}, {"end_s": 0.5}),
        ("li", None, "a", "行", {"start_s": 0.45}, {"start_s": 0.5}),
    ]
    assert [(row.author, row.before["pinyin"], row.after) for row in rows[3:]] == [("wu", "men2", None)]


def test_made_files_are_in_no_view(corpus, fill):
    fill(a="妈/ma1 | 爸/ba4")
    views = [row.view for row in corpus.sql("SELECT DISTINCT view FROM columns")]
    before = [corpus.sql(f"TABLE {view}") for view in views], corpus.stats(), corpus.search("[]")
    corpus.supplement()
    assert select(corpus, "SELECT count(*) FROM files WHERE made") == [(1,)]
    assert ([corpus.sql(f"TABLE {view}") for view in views], corpus.stats(), corpus.search("[]")) == before


def test_phones_fill_their_syllables(baker):
    query = """
        SELECT count(*), max(abs(s.duration_s - p.seconds)) FROM syllables s
        JOIN (SELECT syllable_id AS id, sum(duration_s) AS seconds FROM phones GROUP BY 1) p USING (id)
    """
    assert baker.sql(query) == [(1155, pytest.approx(0, abs=1e-3))]
    assert baker.sql("SELECT count(*) FROM syllables WHERE pos IS NULL") == [(0,)]


@pytest.mark.parametrize("title", RESEARCH)
def test_a_research_query_runs_for_web_users(small, title):
    assert small.sql(RESEARCH[title], untrusted=True).columns


def test_the_research_queries_show_what_is_known_of_mandarin(baker):
    found = {title: baker.sql(query) for title, query in RESEARCH.items()}
    assert len(found) == PAGE.count("```sql") >= 15
    assert all(found.values())
    pitch = {(row.tone, row.point): row.semitones for row in found["Tone contours"]}
    assert pitch[2, 10] > pitch[2, 5] + 2
    assert pitch[4, 10] < pitch[4, 4] - 2
    assert [row.boundary for row in found["Third-tone sandhi"]] == ["inside a word", "between words", "pause"]
    assert found["Final lengthening"][0].seconds > 1.3 * found["Final lengthening"][2].seconds
    assert 3 < found["Speech rate"][0].speech_rate < found["Speech rate"][0].articulation_rate < 5
    assert found["Declination"][0].slope < 0
    assert {row.label for row in found["Aspiration"][3:]} == {"p", "t", "k"}
