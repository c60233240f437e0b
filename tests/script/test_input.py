"""Text as people have it."""

import bz2
import gzip
import lzma
import textwrap

import pytest

from corpusdb import InputError, ScriptPlan, select_script
from corpusdb.script.sentences import sentences
from corpusdb.script.sheets import read_list

FIRST, SECOND = "今天下午，我们去参观博物馆。", "你们喜欢听什么样的音乐？"


def plain(text):
    return [sentence.text for sentence in sentences(text) if sentence.plain]


@pytest.mark.parametrize(
    "text",
    [
        f"　　{FIRST}{SECOND}",
        f"“{FIRST}”\n\n{SECOND}",
        f"1. {FIRST}\n2、{SECOND}",
        f"000001\t今天#1下午#3，我们去#2参观博物馆#4。\n\tjin1 tian1\n000002\t{SECOND}",
        f"{FIRST}\tjin1 tian1 xia4 wu3\n{SECOND}\tni3 men5",
        f"今天 下午 ， 我们 去 参观\u200b 博物馆 。 {SECOND}",
        "19980101-01-001-001/m  今天/t  下午/t  ，/w  我们/r  去/v  [参观/v  博物馆/n]nt  。/w  ”/w\n"
        "你们/r 喜欢/v 听/v 什么样/r 的{de5}/u 音乐/n ？/w",
    ],
)
def test_layouts(text):
    assert plain(text) == [FIRST, SECOND]


def test_tagged_text_keeps_its_words():
    assert next(sentences("研究/v 生命/n 。/w")).words == ["研究", "生命", "。"]


def test_hard_wrapped_text_is_joined_but_a_list_is_not(made_up):
    assert plain(textwrap.fill("".join(made_up[:40]), 25)) == made_up[:40]
    headlines = [sentence.replace("，", "")[:16] for sentence in made_up if len(sentence) > 17]
    assert plain("\n".join(headlines)) == headlines


def test_the_filter_says_what_it_left_out(save):
    lines = [
        FIRST,
        FIRST.replace("，", ""),
        "太短了。",
        "很" * 31,
        "这台电脑的CPU非常快。",
        "价格上涨了3.5个百分点。",
    ]
    script = select_script(save([*lines, "这个字\U00030000没有人会读出来。"]))
    assert [prompt.text for prompt in script.prompts] == [FIRST]
    assert script.skipped == {
        "repeated": 1,
        "too short": 1,
        "too long": 1,
        "with letters, digits or symbols": 2,
        "with an unknown character": 1,
    }


@pytest.mark.parametrize(
    ("name", "encoding", "pack"),
    [
        ("a.txt", "utf-16", bytes),
        ("a.gz", "gb18030", gzip.compress),
        ("a.xz", "utf-8-sig", lzma.compress),
        ("a.bz2", "utf-8", bz2.compress),
    ],
)
def test_encodings_and_compression_in_a_folder(tmp_path, name, encoding, pack):
    (tmp_path / name).write_bytes(pack(f"{FIRST}\r\n{SECOND}\r\n".encode(encoding)))
    assert {prompt.text for prompt in select_script(tmp_path).prompts} == {FIRST, SECOND}


@pytest.mark.parametrize(
    "lines",
    [
        ["# 开场白", FIRST, "", SECOND],
        [f"张三\t{FIRST}", f"李四\t{SECOND}"],
        [f"000001\t{FIRST}", "\tjin1 tian1", f"000002\t{SECOND}", "\tni3 men5"],
        ["id,text,pinyin,speaker", f"1,{FIRST},jin1,张三", f'2,"{SECOND}",ni3,李四'],
        ["录音稿", "ID;Text", f"1;{FIRST}", f"2;{SECOND}"],
        [f'[{{"text": "{FIRST}"}},', f'{{"text": "{SECOND}"}}]'],
    ],
)
def test_lists_in_every_form(save, lines):
    assert [text for _, text in read_list(save(lines))] == [FIRST, SECOND]


def test_unusable_input_is_refused_with_its_place(save, text, tmp_path):
    with pytest.raises(InputError, match=r"text\.txt: no sentence of 8 to 30 hanzi .*1 too short"):
        select_script(save(["太短了。", "English only."]))
    with pytest.raises(InputError, match=r"absent\.txt: cannot be read"):
        select_script(tmp_path / "absent.txt")
    for unreadable in ("请打开WTO的网站。", "Hello", "\x1b[32m你好"):
        with pytest.raises(InputError, match=r"text\.txt, line 2: .*write the sentence in hanzi"):
            select_script(text, ScriptPlan(force=save([FIRST, unreadable])))
