"""Finding recordings, pairing them with their annotation, and naming them and their speakers."""

import os
import shutil
from collections import Counter

import pytest
import soundfile

from corpusdb.errors import InputError
from corpusdb.ingest.discover import discover
from tests.support import RATE, hum, select
from tests.trees import brief, grid, load, plant, said, tree

SLIB = "0.1 0.4 hao3 好\n"

LAYOUTS = {
    "a folder a speaker": (
        {"A/1.wav, B/1.wav": None, "A/1.txt": SLIB, "B/1.lab": "对"},
        {"A/1": "好hao3", "B/1": "对"},
    ),
    "roles inside speakers": (
        {"A/wav/1.wav, B/wav/1.wav": None, "A/txt/1.txt": "好", "B/txt/1.txt": "对"},
        {"A/1": "好", "B/1": "对"},
    ),
    "speakers inside roles": (
        {"wav48/p1/1.wav, wav48/p2/1.wav": None, "txt/p1/1.txt": "好", "txt/p2/1.txt": "对"},
        {"p1/1": "好", "p2/1": "对"},
    ),
    "speakers beside their labels": (
        {"A/1.wav, B/1.wav": None, "lab/A/1.lab": "好", "lab/B/1.lab": "对"},
        {"A/1": "好", "B/1": "对"},
    ),
    "a stray recording among the labels": (
        {"Wave/1.wav, lab/2.wav": None, "lab/1.lab": "好", "lab/2.lab": "对"},
        {"set/1": "好", "set/2": "对"},
    ),
    "a list that names speakers": (
        {"wav/x1.wav, wav/x2.wav": None, "all.txt": "x1\tF01\t好\nx2\tM02\t对\n"},
        {"F01/x1": "好", "M02/x2": "对"},
    ),
    "a list a speaker": (
        {"wav/ann/1.wav, wav/bob/1.wav": None, "text/ann.txt": "1 好\n", "text/bob.txt": "1 对\n"},
        {"ann/1": "好", "bob/1": "对"},
    ),
    "AISHELL": (
        {"wav/train/S1/x1.wav, wav/dev/S2/x2.wav": None, "transcript/all.txt": "x1 好\nx2 对\n"},
        {"S1/x1": "好", "S2/x2": "对"},
    ),
    "speakers in ids": (
        {"wav/SSB00010002.wav": None, "content.txt": "SSB00010002.wav\t好 hao3\n"},
        {"SSB0001/SSB00010002": "好hao3"},
    ),
    "topics of one voice": (
        {
            "Wave/bank/01.wav, Wave/shop/01.wav": None,
            "ProsodyLabeling/bank.txt": "01\t好#4\n\thao3\n",
            "ProsodyLabeling/shop.txt": "01\t对#4\n\tdui4\n",
        },
        {"set/01": "好hao3#4", "set/shop_01": "对dui4#4"},
    ),
    "sessions": (
        {"A/session2/1.wav, A/session10/1.wav": None, "A/session2/1.txt": "好", "A/session10/1.txt": "对"},
        {"A/1": "好", "A/session10_1": "对"},
    ),
    "splits": (
        {
            "train/wav/1.wav, test/wav/1.wav": None,
            "train/list.txt": "1 好\n",
            "test/list.txt": "1 对\n",
        },
        {"set/1": "好", "set/test_1": "对"},
    ),
    "a sheet that two speakers read": (
        {"A/1.wav, A/2.wav, B/take_0002.wav": None, "prompts.txt": "0001\t好\n\thao3\n0002\t对\n\tdui4\n"},
        {"A/1": "好hao3", "A/2": "对dui4", "B/take_0002": "对dui4"},
    ),
    "a sheet and dated names": (
        {"rec/F1_20240105_01.wav, rec/F1_20240105_02.wav": None, "sheet.csv": "id,text\n0001,好\n0002,对\n"},
        {"set/F1_20240105_01": "好", "set/F1_20240105_02": "对"},
    ),
    "a table whose speakers tell the folder": (
        {"A/1.wav, B/1.wav": None, "t.tsv": "id\tspeaker\ttext\n1\tA\t好\n1\tB\t对\n"},
        {"A/1": "好", "B/1": "对"},
    ),
    "endings on either side": (
        {"x_16k.wav, y.WAV": None, "x.TextGrid": grid("hao3"), "Y_corrected.TextGrid": grid("dui4")},
        {"set/x": "hao3", "set/y": "dui4"},
    ),
    "another machine's paths": (
        {
            "audio/A/1.flac, audio/B/1.flac": None,
            "data/train/wav.scp": "a1 /mnt/rec/A/1.wav\nb1 D:\\rec\\B\\1.wav\n",
            "data/train/text": "a1 好\nb1 对\n",
        },
        {"A/1": "好", "B/1": "对"},
    ),
    "times, text and pinyin in three files": (
        {
            "wav/x1.wav": None,
            "wav/x1.lab": "ni3 hao3",
            "all.txt": "x1 你好。\n",
            "tg/x1.TextGrid": grid("ni3", "hao3"),
        },
        {"set/x1": "你ni3 好hao3。"},
    ),
    "subtitles in two languages": (
        {
            "news.mp4": None,
            "news.en.srt": "1\n00:00:01,000 --> 00:00:02,000\nFine\n",
            "news.zh.srt": "1\n00:00:01,000 --> 00:00:02,000\n好\n",
        },
        {"set/news": "好"},
    ),
    "an ELAN file that links to its audio": (
        {
            "ZOOM 3.wav": None,
            "talk.eaf": '<ANNOTATION_DOCUMENT><HEADER><MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/ZOOM%203.wav"/>'
            '</HEADER><TIME_ORDER><TIME_SLOT TIME_SLOT_ID="a" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="b" '
            'TIME_VALUE="500"/></TIME_ORDER><TIER TIER_ID="pinyin"><ANNOTATION><ALIGNABLE_ANNOTATION '
            'ANNOTATION_ID="1" TIME_SLOT_REF1="a" TIME_SLOT_REF2="b"><ANNOTATION_VALUE>hao3'
            "</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER></ANNOTATION_DOCUMENT>",
        },
        {"set/ZOOM 3": "hao3"},
    ),
    "clips": (
        {"cmn-ma1.mp3, 007_你好.wav, xiè.ogg, 再见_zai4jian4.wav": None},
        {
            "set/cmn-ma1": "ma1/",
            "set/007_你好": "你 好/",
            "set/xiè": "xiè/",
            "set/再见_zai4jian4": "再zai4 见jian4/",
        },
    ),
}


@pytest.fixture(params=LAYOUTS)
def layout(request, tmp_path):
    files, expected = LAYOUTS[request.param]
    return tree(tmp_path, files | {"README.txt": "1. 安静的房间\n2. 一个话筒\n"}), expected


def test_layouts(layout):
    top, expected = layout
    assert said(top) == expected
    assert discover([top]).unpaired == []


def test_a_parent_with_a_namesake_set_changes_nothing(layout):
    top, expected = layout
    shutil.copytree(tree(top.parent / "other", {"1.wav": None, "1.txt": "别"}), top.parent / "Z")
    shutil.rmtree(top.parent / "other")
    assert said(top.parent) == expected | {"Z/1": "别"}


def test_one_recording_alone_is_named_and_read_as_in_its_set(layout):
    top, expected = layout
    for source in discover([top]).sources:
        key = f"{source.speaker}/{source.name}"
        assert said(source.audio) == {key: expected[key]}
        assert said(source.path)[key] == expected[key]


def left(top, **options):
    return {str(path.relative_to(top)): reason for path, reason in discover([top], **options).unpaired}


@pytest.mark.parametrize(
    "files",
    [
        {"A/wav/2.wav, B/wav/3.wav": None, "B/lab/2.lab": "好"},
        {"wav/A/2.wav, wav/B/3.wav": None, "lab/B/2.lab": "好"},
        {"A/1.wav, B/1.wav": None, "grids/1.TextGrid": grid("hao3")},
        {"wav/A/2.wav": None, "lab/C/2.lab": "好", "lab/A/3.lab": "对"},
        {"1_a.wav, 1_b.wav": None, "sheet.txt": "0001\t好\n"},
        {"take1.wav, demo2.wav, A1.wav": None},
        {"采访1.wav, 采访2.wav": None},
        {"新录音 4.m4a": None},
    ],
)
def test_what_is_unclear_is_reported_not_guessed(tmp_path, files):
    top = tree(tmp_path, files)
    assert said(top) == {}
    assert set(left(top)) == {name for names in files for name in names.split(", ")}


def test_a_number_in_a_name_yields_to_a_real_transcript(tmp_path):
    files = {"A/x_1.wav, A/x_2.wav": None, "A/list.txt": "x_1 好\n", "sheet.txt": "1\t对\n2\t走\n"}
    assert said(tree(tmp_path, files)) == {"A/x_1": "好"}


def test_a_path_that_leads_out_of_the_folder_is_followed(tmp_path):
    top = tree(tmp_path, {"A/1.wav, far/B/1.wav": None, "A/text": "a 好\nb 对\n"})
    (top / "A/wav.scp").write_text(f"a 1.wav\nb {top}/far/B/1.wav\n")
    assert said(top / "A") == {"A/1": "好", "B/1": "对"}


def test_nothing_is_skipped_silently(tmp_path):
    files = {
        "1.wav, 2.wav, 3.wav": None,
        "1.slib": SLIB,
        "1.txt": "好",
        "3.ass": "[Script Info]",
        "4.TextGrid": grid("hao3"),
        "more.txt": "".join(f"x{number} 好\n" for number in range(5)),
        "t.csv": "a,b\n1,2\n",
        "take": b"RIFF\0\0\0\0WAVE",
        "plot.png": b"\0" * 9,
    }
    top = tree(tmp_path, files)
    reasons = left(top)
    assert set(reasons) == {"2.wav", "3.wav", "3.ass", "4.TextGrid", "more.txt", "t.csv", "take"}
    assert reasons["more.txt"] == "no audio was found for x0, x1, x2 and 2 more"
    assert discover([top]).notes == [f"{top}/1.txt: not read, as {top}/1.slib annotates the same recording"]


def test_hidden_files_and_corpora_are_passed_by(tmp_path):
    hidden = ("._1", ".trash/1", "__MACOSX/1", "old/1", "mine/1")
    files = {
        f"{stem}{end}": text for stem in ("1", *hidden) for end, text in ((".wav", None), (".txt", SLIB))
    }
    top = tree(tmp_path, files | {"old/corpusdb.toml": ""})
    (top / "loop").symlink_to(top)
    os.mkfifo(top / "pipe.txt")
    assert (said(top, exclude=top / "mine"), left(top, exclude=top / "mine")) == ({"set/1": "好hao3"}, {})
    assert [note.split(":")[0] for note in discover([top]).notes] == [str(top / "old")]
    assert said(top / "mine", exclude=top / "mine") == {"mine/1": "好hao3"}
    with pytest.raises(InputError, match="is a corpus"):
        discover([top / "old"])


def test_a_missing_path_and_an_unknown_format_are_errors(tmp_path):
    with pytest.raises(InputError, match="nowhere: is not a file or folder"):
        discover([tmp_path / "nowhere"])
    with pytest.raises(InputError, match="no format 'wav'; choose from slib"):
        discover([tmp_path], source_format="wav")


def test_the_richest_file_wins_unless_the_user_names_another(tmp_path):
    top = tree(tmp_path, {"1.wav": None, "1.slib": SLIB, "1.TextGrid": grid("dui4")})
    assert said(top) == said(top / "1.wav") == {"set/1": "好hao3"}
    assert said(top / "1.TextGrid") == said(top, source_format="TextGrid") == {"set/1": "dui4"}
    assert "no eaf annotation" in left(top, source_format="eaf")["1.wav"]


def test_a_damaged_file_is_not_replaced_by_a_poorer_one(tmp_path):
    top = tree(tmp_path, {"1.wav": None, "1.TextGrid": grid("好").encode()[:-3], "1.txt": "好"})
    with pytest.raises(InputError, match=r"1\.TextGrid.*cut short"):
        said(top)


def test_audio_and_annotation_given_apart(tmp_path):
    top = tree(tmp_path, {"disk/ann/1.wav": None, "home/me/thesis/1.TextGrid": grid("hao3")})
    assert said(top / "disk", top / "home/me/thesis", top / "disk/ann") == {"ann/1": "hao3"}


def test_copies_and_links_are_imported_once(tmp_path):
    top = tree(tmp_path, {"data/A1_0.wav": None, "data/A1_0.wav.trn": "好\nhao3\n"})
    tree(tmp_path, {"train/A1_0.wav.trn": "../data/A1_0.wav.trn\n"})
    (top / "train/A1_0.wav").symlink_to("../data/A1_0.wav")
    shutil.copy(top / "data/A1_0.wav", top / "data/A1_0.mp3")
    assert said(top) == said(top / "train") == {"A1/A1_0": "好hao3"}
    assert left(top) == {"data/A1_0.mp3": f"is a copy of {top}/data/A1_0.wav, which is imported instead"}


def test_two_recordings_never_share_a_speaker_and_a_name(tmp_path):
    named = "# speaker: F01\n" + SLIB
    top = tree(tmp_path, {"mon/1.wav, tue/1.wav": None, "mon/1.slib": named, "tue/1.slib": named})
    assert set(said(top)) == {"F01/1", "F01/tue_1"}
    assert set(said(top, speaker="X")) == {"X/1", "X/tue_1"}


def test_a_folder_of_syllables_vouches_for_its_odd_names(tmp_path):
    top = tree(tmp_path, {"ma1.wav, ma2.wav, ma3.wav, ma4.wav, ma.wav, fe1.wav, noise.wav": None})
    assert {"ma/", "fe1/"} < set(said(top).values())
    assert set(left(top)) == {"noise.wav"}
    assert all(load(source).trim for source in discover([top]).sources)


def test_a_long_programme_is_not_a_clip_of_its_title(tmp_path):
    soundfile.write(tmp_path / "新闻联播.wav", [0.0] * 8000 * 12, 8000)
    assert said(tmp_path) == {}
    assert list(said(tmp_path, source_format="clips").values()) == ["新 闻 联 播/"]


def test_names_left_in_gbk_by_an_archive(tmp_path):
    name = os.fsdecode("王芳/你好.wav".encode("gbk"))
    plant(tmp_path, "x.wav")
    (tmp_path / name).parent.mkdir()
    (tmp_path / "x.wav").rename(tmp_path / name)
    assert said(tmp_path) == {"王芳/你好": "你 好/"}


@pytest.mark.parametrize(
    ("name", "content", "facts"),
    [
        (
            "spk-info.txt",
            "# voice-file name; age group; gender\n\nS0002\tB\tmale\n",
            {"age group": "B", "gender": "male"},
        ),
        ("resource/speaker.info", "0002 M\n0003 F\n", {"gender": "M"}),
        ("speaker-info.txt", "ID  AGE  REGION\n2  23  North China\n", {"age": "23", "region": "North China"}),
        ("speakers.csv", '年龄,说话人,籍贯\n23,S0002,"河北, 保定"\n', {"年龄": "23", "籍贯": "河北, 保定"}),
        ("speakers.json", '{"S0002": {"age": 23}}', {"age": 23}),
        ("S0002/speaker.txt", "Age: 23\nDialect：晋语\n", {"age": "23", "dialect": "晋语"}),
    ],
)
def test_speaker_files(tmp_path, name, content, facts):
    found = discover([tree(tmp_path, {"S0002/1.wav": None, "S0002/1.txt": "好", name: content})])
    assert (found.speakers["S0002"], found.unpaired) == (facts, [])


def test_a_lab_folder_through_import(tmp_path, corpus):
    cues = "1\n00:00:00,100 --> 00:00:00,500\n甲：這兒\n\n2\n00:00:00,500 --> 00:00:00,900\n乙：对\n"
    files = {"sheet.txt": "0001\t绿茶#4\n\tlǜ chá\n".encode("gb18030"), "tv/news.srt": cues}
    top = tree(tmp_path, files | {"speakers.csv": "speaker,age\nA,23\n"})
    for name in ("A/take_1.wav", "tv/news.flac"):
        (top / name).parent.mkdir(exist_ok=True)
        soundfile.write(top / name, hum("ma1", 1), RATE)
    report = corpus.import_paths(top)
    assert (report.imported, report.refused, report.unpaired) == (2, [], [])
    query = "SELECT file, speaker, hanzi, pinyin FROM corpus.syllables ORDER BY file, position"
    assert select(corpus, query) == [
        ("news", "甲", "这儿", "zher4"),
        ("news", "乙", "对", "dui4"),
        ("take_1", "A", "绿", "lv4"),
        ("take_1", "A", "茶", "cha2"),
    ]
    assert corpus.import_paths(top / "A", top / "tv/news.srt").unchanged == 2


def test_all_the_real_sets_at_once(data):
    found = discover([data / "speech"])
    assert (found.refused, found.unpaired) == ([], [])
    assert Counter(source.speaker for source in found.sources) == {
        "baker-100": 100,
        "magicdata-250": 250,
        "S015": 500,
        "AISHELL3": 5,
        "AISHELL3-r": 5,
        "charsiu": 2,
        "syllables": 1707,
        "tibetan-words": 84,
    }
    by_speaker = {source.speaker: source for source in found.sources}
    for source in by_speaker.values():
        (alone,) = discover([source.audio]).sources
        assert (alone.speaker, alone.name) == (source.speaker, source.name)
        assert brief(load(alone).syllables)


def test_every_magic_data_character_has_its_pinyin(data):
    syllables = [
        s for source in discover([data / "speech/magicdata-250"]).sources for s in load(source).syllables
    ]
    assert all(s.hanzi.isascii() == (s.pinyin is None) and not s.remarks for s in syllables)
