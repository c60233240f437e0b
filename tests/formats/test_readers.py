"""Every reader that is not of tiers or slib, as `import` reaches it: by content, beside a recording."""

import gzip
import json

import openpyxl
import pytest

from corpusdb.errors import InputError
from corpusdb.formats import htk, kaldi, lhotse, prosody
from corpusdb.ingest.discover import discover
from corpusdb.textfiles import read_text
from tests.trees import brief, load, only, said, tree

HELLO = "你ni3 好hao3"
SRT = "1\n00:00:01,000 --> 00:00:02,500\n你好\n\n2\n00:00:03,000 --> 00:00:04,000\n再见\n"
TIMED = [("ni3", 0.1, 0.3), ("hao3", 0.3, 0.6)]
PHONES = [("sil", 0, 0.1), ("n", 0.1, 0.2), ("i3", 0.2, 0.3), ("h", 0.3, 0.4), ("ao3", 0.4, 0.6)]
LAB = "".join(f"{round(start * 1e7)} {round(end * 1e7)} {phone}\n" for phone, start, end in PHONES)
CTM = "".join(f"u1 1 {start} {end - start:.2f} {phone}\n" for phone, start, end in PHONES)


def times(annotation):
    return [(s.pinyin, s.start, s.end) for s in annotation.syllables]


def turns(annotation):
    return [(s.hanzi, s.within, s.speaker) for s in annotation.syllables]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("u1.txt", "你好\nni3 hao3\n"),
        ("u1.txt", "ni3 hao3\n你好"),
        ("u1.txt", "# read twice\nu1 你好\n\n\tni3 hao3\n"),
        ("u1.lab", "你\nni3\n好\nhao3\n"),
        ("u1.wav.trn", "你好\nni3 hao3\nn i3 h ao3\n"),
        ("list.txt", "Prompts\n\nu1\t你好\n\tni3 hao3\n"),
        ("list.txt", "u1 你好\nni3 hao3\n"),
        ("list.txt", "u1\u3000你好\nu1\u3000ni3 hao3\n"),
        ("list.txt.gz", gzip.compress("u1\t你好\tni3 hao3\n".encode(), mtime=0)),
        ("list.txt", "u1\t你好\tni3 hao3\t1.25\n"),
        ("content.txt", "u1.wav\t你 ni3 好 hao3\n"),
        ("metadata.csv", "u1|你好|ni3 hao3\n"),
        ("rows.csv", "u1.wav,你好,ni3 hao3\n"),
        ("rows.csv", "id,text,pinyin\nu1,你好,ni3 hao3\n"),
        (
            "rows.csv",
            'Our prompts;;\n;;\n"Pinyin";"File Name";"Text"\n"ni3 hao3";"C:\\rec\\u1.wav";"你好"\n;;\n',
        ),
        ("rows.tsv", "序号\t文件名\t文本\t拼音\n1\tU1.WAV\t你好\tni3 hao3\n"),
        ("rows.jsonl", '{"audio_filepath": "/mnt/u1.wav", "text": "你好", "pinyin": "ni3 hao3"}\n'),
        ("u1.srt", "1\n00:00:01,000 --> 00:00:02,000\n<i>你好</i>\nni3 hao3\nHello there\n"),
    ],
)
def test_each_way_to_write_one_transcript(tmp_path, name, content):
    annotation = only(tmp_path, name, content)
    assert brief(annotation.syllables) == HELLO
    assert annotation.original


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "gb18030", "big5"])
@pytest.mark.parametrize("name", ["u1.txt", "list.txt", "rows.csv"])
def test_encodings_and_line_ends(tmp_path, name, encoding):
    text = "今天下午我們在學校門口等老師"
    lead = {"u1.txt": "", "list.txt": "u1\t", "rows.csv": "file,text\r\nu1,"}[name]
    annotation = only(tmp_path, name, f"{lead}{text}\r\n".encode(encoding))
    assert "".join(s.hanzi for s in annotation.syllables) == text


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("u1.lab", LAB),
        ("u1.lab", "".join(f"{a} {b} x^x-{p}+x=x@/A:1-2\n" for a, b, p in map(str.split, LAB.splitlines()))),
        ("u1.lab", LAB.replace("4000000 6000000 ao3", "4000000 5000000 ao3[2]\n5000000 6000000 ao3[3]")),
        ("u1.lab", "0 1000000 sil\n1000000 3000000 ni3\n3000000 6000000 hao3\n"),
        ("u1.lab", "separator ;\n#\n" + "".join(f"{end:.3f} 125 {phone}\n" for phone, _, end in PHONES)),
        ("u1.txt", "".join(f"{start:.6f}\t{end:.6f}\t{phone}\n" for phone, start, end in PHONES)),
        ("all.mlf", f'#!MLF!#\n"*/u1.rec"\n{LAB}.\n'),
        ("phones.txt", f";; made by an aligner\n{CTM}"),
        ("u1.ctm", CTM.replace(".", ",")),
        ("rows.csv", "id,start,end,pinyin\nu1,0.1,0.3,ni3\nu1,0.3,0.6,hao3\n"),
        ("u1.csv", "id,start,end,pinyin\n1,0.1,0.3,ni3\n2,0.3,0.6,hao3\n"),
        ("u1.csv", "start,end,pinyin\n0,0.1,sil\n0.1,0.3,ni3\n0.3,0.6,hao3\n"),
        ("rows.csv", "file;Start (ms);Duration (ms);pinyin\nu1;100;200;ni3\nu1;300;300;hao3\n"),
    ],
)
def test_each_way_to_write_the_same_times(tmp_path, name, content):
    assert times(only(tmp_path, name, content)) == TIMED


def test_a_master_label_file_gives_words_in_octal_and_their_phones(tmp_path):
    word = "".join(f"\\{byte:o}" for byte in "你好".encode())
    rows = LAB.replace(" n\n", f" n -31.5 {word}\n")
    annotation = only(tmp_path, "all.mlf", f'#!MLF!#\n"*/u1.lab"\n{rows}.\n')
    assert (brief(annotation.syllables), times(annotation)) == (HELLO + "/", TIMED)
    assert annotation.syllables[0].line == 4


def test_subtitles_bound_their_syllables_and_leave_words_to_the_importer(tmp_path):
    annotation = only(tmp_path, "u1.zh-CN.srt", SRT.replace("再见", "（掌声）再见 朋友"))
    assert brief(annotation.syllables) == "你 好 再 见 朋 友"
    assert turns(annotation)[1:3] == [("好", (1, 2.5), None), ("再", (3, 4), None)]
    assert [s.line for s in annotation.syllables[1:3]] == [3, 7]


@pytest.mark.parametrize(
    "content",
    [
        "WEBVTT\n\nNOTE 不读\n这行\n\nfirst\n00:01.000 --> 00:02.000 line:0\n<v 甲>好</v>\n\n"
        "00:03.000 --> 00:04.000\n<v.loud 乙>对<v 甲>走\n",
        "1\n00:00:01,000 --> 00:00:02,000\n甲：好\n2\n00:00:03,000 --> 00:00:04,000\n- 乙：对\n- 甲：走\n",
    ],
)
def test_subtitles_name_speakers(tmp_path, content):
    expected = [("好", (1, 2), "甲"), ("对", (3, 4), "乙"), ("走", (3, 4), "甲")]
    assert turns(only(tmp_path, "u1.vtt", content)) == expected


def test_a_colon_in_running_text_names_no_speaker(tmp_path):
    annotation = only(tmp_path, "u1.srt", SRT.replace("你好", "他说：好").replace("再见", "注意：走"))
    assert brief(annotation.syllables) == "他 说： 好 注 意： 走"


def test_a_cue_that_runs_backwards_is_a_fault_not_a_refusal(tmp_path):
    first = only(tmp_path, "u1.srt", SRT.replace("02,500", "00,500")).syllables[0]
    assert (first.within, first.remarks[0].code) == (None, "time-reversed")


def test_whisper_segments(tmp_path):
    segments = [{"id": 0, "start": 1.0, "end": 2.0, "text": "你好"}]
    annotation = only(tmp_path, "u1.json", json.dumps({"text": "你好", "segments": segments}))
    assert turns(annotation) == [("你", (1, 2), None), ("好", (1, 2), None)]


def test_a_table_gives_speakers_quality_and_metadata(tmp_path):
    annotation = only(tmp_path, "t.csv", 'file,speaker,text,quality,room\nu1,王芳,"好,\n""对""",3,\'=B2\n')
    assert brief(annotation.syllables) == '好," 对"'
    assert (annotation.speaker, annotation.metadata) == ("王芳", {"room": "=B2"})
    assert [s.quality for s in annotation.syllables] == [3, 3]


def test_a_workbook_with_a_title_and_numbers_for_ids(tmp_path):
    top = tree(tmp_path, {"0001.wav, 0002.wav": None})
    book = openpyxl.Workbook()
    for row in (["录音文本"], [], ["编号", "文本"], [1, "你"], [2.0, "好"]):
        book.active.append(row)
    book.save(top / "prompts.xlsx")
    assert said(top) == {"set/0001": "你", "set/0002": "好"}


KALDI = {
    "data/wav.scp": "show ffmpeg -i '/mnt/tv/evening news.mp4' -f wav - |\n",
    "data/segments": "b-1 show 3 4\na-1 show 1 2\n",
    "data/text": "a-1 你好\nb-1 对\n",
    "data/utt2spk": "a-1 A\nb-1 B\n",
    "data/spk2gender": "A f\nB m\n",
    "media/evening news.wav": None,
}


def test_kaldi_segments(tmp_path):
    found = discover([tree(tmp_path, KALDI)])
    (source,) = found.sources
    assert turns(load(source)) == [("你", (1, 2), "A"), ("好", (1, 2), "A"), ("对", (3, 4), "B")]
    assert (source.name, found.unpaired) == ("evening news", [])
    assert found.speakers == {"A": {"gender": "f"}, "B": {"gender": "m"}}


def test_a_kaldi_ctm_counts_from_its_segment_and_may_number_its_phones(tmp_path):
    ctm = (
        "a-1 1 0.1 0.1 1\na-1 1 0.2 0.1 2\na-1 1 0.3 0.1 3\na-1 1 0.4 0.2 4\nb-1 1 0 0.1 5\nb-1 1 0.1 0.2 6\n"
    )
    symbols = "n_B 1\ni3_I 2\nh_I 3\nao3_E 4\nd_B 5\nui4_E 6\n"
    (source,) = discover([tree(tmp_path, KALDI | {"data/ali.ctm": ctm, "data/phones.txt": symbols})]).sources
    assert [(s.hanzi, s.start, s.end, s.speaker) for s in load(source).syllables] == [
        ("你", 1.1, 1.3, "A"),
        ("好", 1.3, 1.6, "A"),
        ("对", 3, 3.3, "B"),
    ]


@pytest.mark.parametrize("name", ["data/text", "data/utt2spk", "data/segments"])
def test_a_kaldi_file_that_stops_early_is_refused(tmp_path, name):
    found = discover([tree(tmp_path, KALDI | {name: KALDI[name].partition("\n")[0]})])
    assert ([error.path for error in found.refused], found.sources) == ([str(tmp_path / "set" / name)], [])


def test_commands_are_never_run(tmp_path):
    command = f"touch {tmp_path}/ran; cat u1.wav"
    recording = {"id": "r", "sources": [{"type": "command", "source": command}]}
    supervision = {"id": "s", "recording_id": "r", "start": 0, "duration": 1, "text": "好"}
    one = tree(tmp_path / "1", {"wav.scp": f"r {command} |\n", "text": "r 好\n", "u1.wav": None})
    two = tree(tmp_path / "2", {"all.json": json.dumps([recording, supervision]), "u1.wav": None})
    assert said(one) == said(two) == {"set/u1": "好"}
    assert not (tmp_path / "ran").exists()


def test_a_command_that_would_change_the_times_is_refused(tmp_path):
    top = tree(tmp_path, {"wav.scp": "u1 sox u1.wav -t wav - speed 0.9 |\n", "text": "u1 好", "u1.wav": None})
    with pytest.raises(InputError, match=r"wav.scp, line 1: its command changes the audio \(speed\)"):
        said(top)


def test_lhotse_cuts_count_from_their_start_and_repeat_no_supervision(tmp_path):
    recording = {"id": "r", "sources": [{"type": "file", "source": "/far/away/u1.wav"}]}
    spoken = {"id": "s", "recording_id": "r", "start": 2.5, "duration": 1, "text": "好", "speaker": "A"}
    cut = {"id": "c", "start": 2, "supervisions": [spoken | {"start": 0.5}], "recording": recording}
    for files in ({"cuts.jsonl": cut}, {"cuts.jsonl": cut, "supervisions.jsonl": spoken | {"gender": "f"}}):
        found = discover(
            [tree(tmp_path, {n: json.dumps(item) for n, item in files.items()} | {"u1.wav": None})]
        )
        (source,) = found.sources
        assert (source.speaker, turns(load(source))) == ("A", [("好", (2.5, 3.5), None)])
    assert found.speakers == {"A": {"gender": "f"}}


def test_a_lhotse_alignment_times_the_text(tmp_path):
    phones = [[phone, start, round(end - start, 2), None] for phone, start, end in PHONES]
    spoken = {"id": "s", "recording_id": "u1", "start": 0, "duration": 1, "text": "你好"}
    annotation = only(tmp_path, "supervisions.json", json.dumps([spoken | {"alignment": {"phone": phones}}]))
    assert (brief(annotation.syllables), times(annotation)) == (HELLO, TIMED)


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("list.txt", "u1\t你好\n\tni3 hao3\nu2\t再见\n", "line 3: the last entry, u2, is unfinished"),
        ("list.txt", "u1\t你好\n\tni3 hao3\nu2\t再见了\n\tzai4 ji", "line 3: the last entry"),
        ("list.txt", "u1\t你好\nu2\t再见".encode()[:-1], "cut short"),
        ("list.txt", "u1\t你好\nu1\t再见\n", "line 2: names the same recording as u1 on line 1"),
        ("list.txt", "u1 0.5 1.5 你好\n", "line 1: has times but no header"),
        ("u1.srt", SRT[: SRT.index("再")], "line 6: the last cue has no text"),
        ("u1.srt", SRT[: SRT.index("04,000")], "line 6: a cue's times are damaged"),
        ("u1.srt", SRT[: SRT.index("00:00:03")], "line 5: the last cue is unfinished"),
        ("u1.lab", LAB[:-5], "line 5: is not a start, an end and a label"),
        ("u1.lab", "0 1600 sil\n1600 3200 n\n3200 4800 i3\n", "rows of numbers"),
        ("u1.txt", "[0.5,1.5]\tG01\t你好\n", "rows of numbers"),
        ("all.mlf", f'#!MLF!#\n"*/u1.lab"\n{LAB}', "cut short"),
        ("u1.ctm", CTM[:-9], "line 5: the last row is unfinished"),
        ("u1.ctm", CTM.replace("0.2 ", "x "), "line 3: 'x' is not a time"),
        ("t.csv", 'file,text\nu1,"你好', "line 2: is not valid CSV"),
        ("t.csv", "file,text,pinyin\nu1,你,ni3\nu2,好", "line 3: the last row is unfinished"),
        ("t.csv", "file,text\nu1,你好,再见\n", "line 2: has more cells than the header"),
        ("t.csv", "file,text\nu1,你好\nu1,再见\n", "line 3: u1 is also on line 2"),
        ("t.xlsx", b"PK\x03\x04", "not a whole xlsx workbook"),
        (
            "s.jsonl",
            '{"id": "s", "recording_id": "u1", "start": 0}\n{"id": "t", "rec',
            "line 2: is not valid JSON",
        ),
        ("s.jsonl", '{"id": "s", "recording_id": "u1", "start": 0}\n', "line 1: has no 'duration'"),
        ("s.jsonl.gz", gzip.compress(b'{"id": "s", "recording_id": "u1"}\n', mtime=0)[:-6], "cannot be read"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(tmp_path, name, content, reason):
    with pytest.raises(InputError, match=reason):
        only(tmp_path, name, content)


def test_a_transcript_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="more than 2,000,000 characters"):
        only(tmp_path, "u1.txt", "好" * 2_000_001)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "gb18030"])
@pytest.mark.parametrize("shift", range(3))
def test_a_long_file_is_recognised_wherever_its_head_ends(tmp_path, encoding, shift):
    rows = "".join(f"x{number}\t今天下午我们去图书馆\n" for number in range(600))
    annotation = only(tmp_path, "list.txt", f"{' ' * shift}{rows}u1\t好\n".encode(encoding))
    assert brief(annotation.syllables) == "好"


def test_other_peoples_files_parse(data):
    folder = data / "annotations"
    content = folder / "aishell3/content.txt"
    spoken = [s for entry in prosody.read(read_text(content), content, []) for s in entry.load().syllables]
    assert 2 * len(spoken) + 20 == len(read_text(content).split())
    assert all(s.hanzi and s.pinyin and not s.remarks for s in spoken)

    label = folder / "hts-mtts/example.lab"
    (tier,) = htk.read(read_text(label), label).tiers
    assert (tier.name, tier.intervals[2][:3]) == ("phones", (0.4167, 0.70525, "iang4"))

    libri = folder / "lhotse/mini_librispeech"
    by_kaldi = {entry.key: turns(entry.load()) for entry in kaldi.read(libri, [], [])}
    by_lhotse = {e.key: turns(e.load()) for _, e in lhotse.read(list((libri / "lhotse").iterdir()), {})}
    assert len(by_kaldi) == 38
    assert {key: [word for word, *_ in words] for key, words in by_kaldi.items()} == {
        key: [word for word, *_ in words] for key, words in by_lhotse.items()
    }
    assert discover([folder / "lhotse"]).refused == []
