import gzip

import pytest

from corpusdb import InputError, textfiles

SIMPLIFIED, TRADITIONAL = "0.1 0.3 yu3 语\n会议在北京召开\n", "0.1 0.3 yu3 語\n會議在北京召開\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(encoding, ending):
    assert textfiles.decode(SIMPLIFIED.replace("\n", ending).encode(encoding), "a") == SIMPLIFIED


@pytest.mark.parametrize(
    "text",
    [TRADITIONAL, "你好", "語音處理", "0.1 0.3 ma3 馬\n0.3 0.5 lu4 路\n0.5 0.7 hen3 很\n0.7 0.9 kuan1 寬\n"],
)
@pytest.mark.parametrize("encoding", ["big5", "gb18030"])
def test_short_texts_in_legacy_encodings(text, encoding):
    assert textfiles.decode(text.encode(encoding), "a") == text


@pytest.mark.parametrize("text", ["你好", "语音", "银行", "0.1 0.3 ma3 马\n", "谢谢\n", "学校", "联通"])
def test_short_simplified_texts(text):
    assert textfiles.decode(text.encode("gb18030"), "a") == text


def test_text_cut_inside_a_character_is_refused_at_its_line():
    with pytest.raises(InputError, match=r"a\.txt, line 2: is cut short"):
        textfiles.decode(SIMPLIFIED.encode()[:-2], "a.txt")


def test_compressed_text_is_read_up_to_the_limit(tmp_path, monkeypatch):
    (tmp_path / "a.gz").write_bytes(gzip.compress(SIMPLIFIED.encode()))
    assert textfiles.read_text(tmp_path / "a.gz") == SIMPLIFIED
    monkeypatch.setattr(textfiles, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="split it"):
        textfiles.read_text(tmp_path / "a.gz")
