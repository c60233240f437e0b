import threading

import openpyxl
import pytest

from corpusdb import EditSyllable, InputError, RefusedError, StaleError
from tests.correction.looking import SENTENCE, assert_equals_a_rebuild, do, find, rows

QUERY = "SELECT id, version, file, hanzi, pinyin, start_s, end_s, quality FROM syllables ORDER BY id"


def test_a_search_is_previewed_applied_and_reverted_as_one_change(corpus, fill):
    fill(a=" | , | ".join([SENTENCE] * 4), b=SENTENCE, c="行/xing2")
    before = rows(corpus)
    edits = corpus.edits_from_search("银行", nth=2, pinyin="xing2")
    preview = corpus.correct(edits, dry_run=True)
    assert (preview.change, len(preview.differences), rows(corpus)) == (None, 5, before)
    done = corpus.correct(edits, reason="as spoken")
    assert done.differences == preview.differences
    assert [(change.kind, change.files) for change in corpus.history()] == [("bulk", 2)]
    assert_equals_a_rebuild(corpus)
    corpus.revert(done.change)
    assert rows(corpus) == before
    with pytest.raises(StaleError):
        corpus.correct(edits)
    with pytest.raises(RefusedError, match="one for each"):
        corpus.edits_from_search("银行", pinyin="xing2")
    assert [edit.hanzi for edit in corpus.edits_from_search("银行", hanzi="很行")[:2]] == ["很", "行"]


def test_bulk_changes_that_deadlock_on_new_terms_both_succeed(corpus, fill, monkeypatch):
    from corpusdb.correction.writing import Writer

    fill(**dict.fromkeys("abcd", "好/hao3"))
    write, both_wrote, calls = Writer.write, threading.Barrier(2, timeout=60), []

    def write_then_wait(*arguments):
        write(*arguments)
        calls.append(threading.get_ident())
        if calls.count(calls[-1]) == 1:
            both_wrote.wait()

    def correct(readings):
        corpus.correct(
            [EditSyllable(find(corpus, "好", file).id, version=1, pinyin=said) for file, said in readings]
        )

    monkeypatch.setattr(Writer, "write", write_then_wait)
    work = [[("a", "hao1"), ("b", "hao4")], [("c", "hao4"), ("d", "hao1")]]
    threads = [threading.Thread(target=correct, args=[readings]) for readings in work]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (len(corpus.history()), len(calls)) == (2, 5)
    assert_equals_a_rebuild(corpus)


def test_a_sheet_changes_only_the_cells_that_were_edited(filled, cli, tmp_path):
    sheet = tmp_path / "sheet.csv"
    do(filled, EditSyllable, "大", quality=4)
    text = cli("-C", filled.folder, "sql", QUERY, "--format", "csv").out
    edited = text.replace("hang2", "xíng").replace("0.2,0.45", "0.2004,0.5").replace("2.65,4", "2.65,")
    sheet.write_text(edited, encoding="utf-8")
    do(filled, EditSyllable, "很", pinyin="hen2", user="bo")
    assert "add --apply" in cli("-C", filled.folder, "bulk", "--sheet", sheet).err
    assert find(filled, "行").pinyin == "hang2"
    assert cli("-C", filled.folder, "bulk", "--sheet", sheet, "--apply").code == 0
    assert (find(filled, "行").pinyin, find(filled, "很").pinyin, find(filled, "大").quality) == (
        "xing2",
        "hen2",
        None,
    )
    assert (find(filled, "我").start_s, find(filled, "们").start_s) == (0.2, 0.5)
    assert "nothing to change" in cli("-C", filled.folder, "bulk", "--sheet", sheet, "--apply").err
    sheet.write_text(text.replace("hen3", "hen4"), encoding="utf-8")
    with pytest.raises(StaleError, match=r"sheet.csv, line 9: .*bo"):
        filled.correct(filled.edits_from_sheet(sheet))


def test_a_workbook(filled, tmp_path):
    book = openpyxl.Workbook()
    for row in (["My corrections"], ["ID", "Version", "Start (s)", "Break"], [2, 1.0, 0.4, 3]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    filled.correct(filled.edits_from_sheet(tmp_path / "book.xlsx"))
    assert (find(filled, "们").start_s, find(filled, "们").break_after) == (0.4, 3)


def test_a_bad_sheet_is_refused_with_its_line(filled, tmp_path):
    for text, message in [
        ("id,pinyin\n1,wo2", "no header"),
        ("id,version\n1,1", "line 1: has no column to correct"),
        ("id,version,pinyin,pinyin\n", "line 1: has two columns"),
        ("id,version,quality\n1,1,good", "line 2: the quality is 'good'"),
        ("id,version,quality\n,1,2", "line 2: the id is ''"),
        ("id,version,quality\n99,1,2", "line 2: there is no syllable 99"),
        ("id,version,quality\n1,1,2,3", "line 2: has more cells"),
        ("id,version,quality\n1,1,2\n1,1,3", "line 3: syllable 1 is edited twice"),
        ("id,version,start_s,end_s\n1,1,,0.45", "line 2: a speaker or a single time"),
    ]:
        (tmp_path / "bad.csv").write_text(text + "\n")
        with pytest.raises(InputError, match=message):
            filled.edits_from_sheet(tmp_path / "bad.csv")
