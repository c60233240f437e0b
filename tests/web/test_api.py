import base64
import io
import json
import re
from importlib.resources import files

import numpy as np
import soundfile

from corpusdb.store.checks import ERRORS
from corpusdb.web.pages import strings
from tests.correction.looking import find


def test_a_conflict_is_409_with_the_others_change(as_):
    edit = {"operations": [{"op": "edit", "id": 1, "version": 1, "pinyin": "wo2"}], "reason": "sandhi"}
    done = as_("annotator").post("/api/corrections", json=edit).json()
    assert (done["change"], done["version"]) == (1, 2)
    stale = as_("reviewer").post("/api/corrections", json=edit)
    (change,) = stale.json()["changes"]
    assert (stale.status_code, change["author"], change["reason"]) == (409, "annotator", "sandhi")
    assert change["differences"][0]["after"] == {"pinyin": "wo2"}
    state = as_("viewer").get("/api/files/1").json()
    assert [one["change"] for one in state["changes"]] == [1]
    assert (
        as_("viewer").get("/api/files/1", params={"since": state["review"]["revision"]}).json()["changes"]
        == []
    )


def test_a_stretch_of_audio_and_its_picture(as_):
    viewer, stretch = as_("viewer"), {"start": 0.7, "end": 1.7}
    samples, rate = soundfile.read(io.BytesIO(viewer.get("/api/files/1/audio", params=stretch).content))
    signal = viewer.get("/api/files/1/signal", params=stretch | {"columns": 100}).json()
    assert len(samples) == rate
    assert np.allclose(signal["high"], samples.reshape(100, -1).max(axis=1), atol=1e-4)
    image = np.frombuffer(base64.urlsafe_b64decode(signal["spectrogram"]), np.uint8).reshape(
        signal["bands"], 100
    )
    hertz = signal["top_hz"] * (1 - np.arange(signal["bands"]) / signal["bands"])
    assert image[hertz < 2000, 10].mean() > 150 > 50 > image[hertz > 4000, 10].mean()
    assert not image[:, 85].any()
    assert signal["pitch_hz"][4] > signal["pitch_hz"][20] > 150 and signal["pitch_hz"][85] == 0
    window = viewer.get("/api/files/1/window", params={"start": 0.8, "end": 1.3}).json()
    assert [one["hanzi"] for one in window["syllables"]] == ["去", "银", "行"]


def test_a_downloaded_sheet_is_edited_previewed_and_applied(corpus, as_):
    reviewer = as_("reviewer")
    sheet = reviewer.post("/api/sql.csv", json={"query": "SELECT id, version, pinyin FROM syllables"}).content
    assert sheet.startswith(b"\xef\xbb\xbf")

    def upload(content):
        return reviewer.post("/api/bulk/sheet", params={"name": "mine.csv"}, content=content).json()

    assert upload(sheet.replace(b"hang2", b"hnag2"))["error"].startswith("mine.csv, line 6: ")
    assert upload(b"nothing")["error"].startswith("mine.csv: has no header")
    preview = upload(sheet.replace(b"hang2", b"xing2"))
    assert (preview["total"], corpus.history()) == (1, [])
    assert reviewer.post("/api/bulk", json={"operations": preview["operations"]}).status_code == 200
    assert find(corpus, "行").pinyin == "xing2"
    assert reviewer.post("/api/bulk", json={"operations": preview["operations"]}).status_code == 409


def test_a_file_is_downloaded_as_it_is_or_was(corpus, as_):
    before = corpus.change(corpus.edit(1, version=1, quality=2).change).at.isoformat()
    corpus.edit(find(corpus, "行").id, version=1, pinyin="xing2")
    for form in ("slib", "textgrid", "eaf"):
        now, then = (
            as_("viewer").get("/api/files/1/export", params={"to": form} | when)
            for when in ({}, {"as_of": before})
        )
        assert "xing2" in now.text and "xing2" not in then.text
        assert now.headers["content-disposition"].lower().endswith(f"a.{form}")


def test_bad_input_gets_a_message_and_changes_nothing(corpus, as_):
    admin, huge = as_("admin"), 10**30
    edit = {"op": "edit", "id": 1, "version": 1}
    operations = [{"pinyn": "a1"}, {"op": "erase"}, {"id": huge}, {"version": huge}, {"quality": huge}]
    operations += [
        {"start": float("inf")},
        {"hanzi": "\ud800"},
        {"speaker": "\0"},
        {"origin": "\ud800", "quality": 0},
    ]
    bodies = [("/api/corrections", {"operations": [edit | fields]}) for fields in operations]
    bodies += [("/api/corrections", {"operations": [edit], "reason": "\0"})]
    bodies += [("/api/reviews", {"file_ids": [id_], "status": "done"}) for id_ in (huge, 7)]
    bodies += [("/api/me/tokens", {"days": huge}), ("/api/bulk/search", {"pattern": "我", "nth": 9})]
    for text in ("\0", "\ud800", ""):
        bodies += [("/api/users", {"name": text}), ("/api/login", {"name": text, "password": text})]
        bodies += [
            ("/api/search", {"pattern": text}),
            ("/api/sql", {"query": text}),
            ("/api/say", {"text": text}),
        ]
        bodies += [("/api/invitation", {"secret": text})]
    kind = {"Content-Type": "application/json"}
    answers = [admin.post(path, content=json.dumps(body), headers=kind) for path, body in bodies]
    answers += [
        admin.post("/api/sql", content=content, headers=kind) for content in (b"{", b"[" * 100_000, b"\xff")
    ]
    paths = f"""
        files/{huge} files/-1/syllables files/1?since={huge} files/1/syllables?first={huge} files?name=%00
        files/1/audio?start=nan&end=1 files/1/audio?start=9&end=10 files/1/signal?start=0&end=1&columns=0
        files/7/export?to=slib files/{huge}/export?to=eaf files/1/export?to=slib&as_of=2001-01-01
        findings?code=%00 findings?file_id={huge} changes?user=%00 changes?before={huge} changes/{huge}
        changes?since=0001-01-01 changes?syllable={huge} syllables/{huge} nowhere
    """
    answers += [admin.get(f"/api/{path}") for path in paths.split()]
    for answer in answers:
        assert 400 <= answer.status_code < 500 and answer.json()["error"], (
            answer.url,
            answer.request.content,
        )
    assert corpus.history() == []


def test_openapi_describes_the_operations_and_the_roles(as_):
    description = as_("viewer").get("/api/openapi.json").json()
    assert description["paths"]["/api/corrections"]["post"]["x-role"] == "annotator"
    assert "next_version" in description["components"]["schemas"]["MergeSyllables"]["required"]
    assert description["components"]["securitySchemes"]["token"]["scheme"] == "bearer"


def test_every_string_that_is_used_exists_in_both_languages():
    english, chinese = strings("en"), strings("zh")
    sources = [
        path for folder in ("static", "templates") for path in (files("corpusdb.web") / folder).iterdir()
    ]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    used = {*re.findall(r'\bt\("([\w.-]+)"', text), *re.findall(r"\bt\['([\w.-]+)'\]", text)}
    assert len(used) > 100
    assert used | {f"{kind}.{code}" for code in ERRORS for kind in ("finding", "about")} <= english.keys()
    untranslated = {key for key, words in chinese.items() if not re.search("[一-鿿]", words)}
    assert untranslated == {"page.sql", "other-language"}
