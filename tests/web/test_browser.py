"""The pages in a real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from corpusdb import DismissFinding
from tests.correction.looking import find, said
from tests.support import select, write_recordings
from tests.web.serving import PASSWORD

MARKUP = "<script>alert(1)</script><img src=x>"


def box(page, hanzi):
    return page.locator(".syllable", has_text=hanzi)


def field(page, name):
    return page.locator(f"#inspector [name={name}]")


def press(page, key, changes):
    """Press a key that writes, and wait until the editor shows that many changes."""
    page.keyboard.press(key)
    expect(page.locator("#changes .change")).to_have_count(changes)


def drag(page, start, end, row):
    """Drag between two times of the file, all of whose 2.85 s are in view, at the height of an element."""
    frame, level = page.locator("#timeline").bounding_box(), page.locator(row).first.bounding_box()
    for time, button in ((start, page.mouse.down), (end, page.mouse.up)):
        page.mouse.move(frame["x"] + frame["width"] * time / 2.85, level["y"] + level["height"] / 2, steps=3)
        button()


def test_two_users_meet_a_conflict_and_synthesis_uses_the_fix(corpus, visit):
    corpus.edit(find(corpus, "去").id, version=1, pinyin="qu1", user="import")
    first, second = visit("annotator", "/files/1"), visit("reviewer", "/files/1")
    box(second, "去").click()
    expect(field(second, "pinyin")).to_have_value("qu1")
    field(second, "pinyin").fill("qu3")
    field(second, "quality").select_option("8")

    drag(first, 0.95, 0.9, ".tier.syllables")
    expect(first.locator("#changes .change")).to_have_count(2)
    box(first, "去").click()
    press(first, "4", 3)
    boundary = find(corpus, "去").end_s
    assert boundary == find(corpus, "银").start_s == pytest.approx(0.9, abs=0.005)

    expect(box(second, "去")).to_contain_text("qu4")
    expect(second.locator("#conflict")).to_contain_text(re.compile(r"annotator.*qu1→qu4"))
    expect(field(second, "pinyin")).to_have_value("qu3")
    expect(field(second, "end")).to_have_value(f"{boundary:.3f}")
    field(second, "pinyin").fill("qu4")
    second.get_by_role("button", name="Save mine").click()
    expect(field(first, "quality")).to_have_value("8")
    expect(second.locator("#conflict")).to_be_hidden()

    second.goto("/say?text=去")
    expect(second.locator("#list tbody tr")).to_contain_text(re.compile(rf"qu4.*0\.700 – {boundary:.3f}"))
    expect(second.locator(".unit.doubtful")).to_have_count(0)
    second.locator(".unit").click()
    expect(field(second, "hanzi")).to_have_value("去")


def test_a_save_that_is_stale_keeps_what_was_typed(corpus, visit):
    page = visit("annotator", "/files/1")
    page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")  # which stops the polling
    page.keyboard.press("p")
    page.keyboard.type("wo2")
    corpus.edit(1, version=1, pinyin="wo4", user="somebody")
    page.keyboard.press("Enter")
    expect(page.locator("#conflict")).to_contain_text("somebody")
    expect(field(page, "pinyin")).to_have_value("wo2")
    assert find(corpus, "我").pinyin == "wo4"
    page.get_by_role("button", name="Take theirs").click()
    expect(field(page, "pinyin")).to_have_value("wo4")
    field(page, "pinyin").fill("wo")
    box(page, "去").click()
    expect(page.locator("#inspector .problem")).to_contain_text("Tone missing")
    expect(field(page, "pinyin")).to_have_value("wo")
    field(page, "pinyin").press("Escape")


def test_the_keyboard_alone_with_an_input_method(corpus, visit):
    page = visit("annotator", "/files/1")
    page.keyboard.press("h")
    session = page.context.new_cdp_session(page)
    session.send("Input.imeSetComposition", {"text": "ni", "selectionStart": 2, "selectionEnd": 2})
    for key in ("Escape", "Enter"):
        session.send(
            "Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": key, "windowsVirtualKeyCode": 229}
        )
    corpus.edit(1, version=1, quality=6, user="somebody")
    expect(field(page, "quality")).to_have_value("6")
    session.send("Input.insertText", {"text": "你"})
    page.keyboard.press("Tab")
    page.keyboard.type("ni3")
    press(page, "Enter", 2)
    expect(page.locator("#timeline")).to_be_focused()
    with page.expect_response(re.compile(r"audio\?start=0.2&end=0.45")):
        page.keyboard.press("Space")
    for key in ("w", ".", ".", "ArrowRight"):
        page.keyboard.press(key)
    press(page, "Delete", 6)
    assert said(corpus).startswith("你|去|") and find(corpus, "你").end_s == 0.47
    press(page, "Control+z", 7)
    press(page, "Control+z", 8)
    press(page, "Control+Shift+z", 9)
    assert said(corpus).startswith("你|们|") and find(corpus, "们").start_s == 0.47
    box(page, "这").click()
    for key, changes, text in (("m", 10, "这儿|"), ("s", 11, "这儿|")):
        page.keyboard.press(key)
        expect(page.locator("dialog")).to_be_visible()
        press(page, "Enter", changes)
        expect(page.locator("dialog")).to_have_count(0)
        assert text in said(corpus)
    assert find(corpus, "儿").pinyin == "er5"
    expect(box(page, "你")).to_be_visible()
    page.keyboard.press("+")
    expect(box(page, "你")).to_have_count(0)
    expect(box(page, "这")).to_be_visible()


def test_typing_ahead_of_a_slow_save_reaches_the_syllable_that_was_meant(corpus, visit):
    page = visit("annotator", "/files/1")
    page.evaluate("""() => {
        const send = window.fetch, gate = new Promise((open) => (window.release = open));
        window.fetch = async (url, options) => {
            if (String(url).endsWith("/corrections")) await gate;
            return send(url, options);
        };
    }""")
    page.keyboard.press("2")
    page.keyboard.press("ArrowRight")
    page.keyboard.type("pmen2")
    assert find(corpus, "我").version == 1
    page.evaluate("release()")
    expect(field(page, "pinyin")).to_have_value("men2")
    press(page, "Enter", 2)
    assert (find(corpus, "我").pinyin, find(corpus, "们").pinyin) == ("wo2", "men2")


def test_an_untimed_tibetan_file_is_corrected_and_timed(corpus, visit, tmp_path):
    folder = write_recordings(tmp_path, "T01", {"b": " | ".join(["好/hao3"] * 9 + [","])})
    (folder / "b.slib").unlink()
    (folder / "b.txt").write_text("བོད་སྐད", encoding="utf-8")
    corpus.import_paths(folder, language="bod")
    page = visit("annotator", "/files/2", locale="zh-CN")
    expect(page.locator("#inspector")).to_contain_text("威利转写")
    drag(page, 0.2, 0.7, "canvas")
    press(page, "t", 1)
    expect(field(page, "pinyin")).to_have_value("skad")
    field(page, "pinyin").fill("yig")
    press(page, "Enter", 2)
    one, other = corpus.syllables(2)
    assert (one.end_s, other.hanzi, other.start_s) == (pytest.approx(0.7, abs=0.005), "ཡིག", None)


def test_one_key_accepts_the_worst_findings_fix(corpus, visit, fill):
    fill(b="大/ma1 | 很/hne3")
    page = visit("annotator", "/findings")
    rows = page.locator("#list tbody tr")
    expect(rows).to_contain_text(["Illegal pinyin", "Unexpected reading"])
    page.keyboard.press("f")
    expect(rows).to_have_count(1)
    assert find(corpus, "很", "b").pinyin == "hen3"
    page.keyboard.press("z")
    expect(rows).to_have_count(2)


def test_hits_are_played_downloaded_corrected_and_reverted(corpus, visit):
    page = visit("reviewer", "/search?pattern=银行")
    with page.expect_response(re.compile(r"audio\?start=0.95&end=1.45")):
        page.locator(".play").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "银行" in download.value.path().read_text(encoding="utf-8")
    page.get_by_role("button", name="Correct all hits").click()
    page.locator("dialog [name=pinyin]").fill("yin2 xing2")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("dialog.wide")).to_contain_text("hang2→xing2")
    assert corpus.history() == []
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#list")).to_contain_text("yin2 xing2")
    page.goto("/history")
    page.get_by_role("button", name="Revert").click()
    page.locator("dialog .primary").click()
    expect(page.locator("#list")).to_contain_text("Reverted by #2")
    assert find(corpus, "行").pinyin == "hang2"


def test_a_new_user_joins_and_their_file_is_reviewed(corpus, visit):
    admin = visit("admin", "/team")
    admin.get_by_role("button", name="Add a user").click()
    admin.locator("dialog [name=name]").fill("标注员甲")
    admin.keyboard.press("Enter")
    member = visit(None, admin.locator("dialog input.code").input_value())
    for name in ("password", "again"):
        member.locator(f"[name={name}]").fill(PASSWORD)
    member.keyboard.press("Enter")
    expect(member.locator("tbody tr")).to_have_count(1)
    member.get_by_role("button", name="Log out").click()
    member.wait_for_url("**/login")

    admin.goto("/")
    admin.locator("tbody input").check()
    admin.get_by_role("button", name="Assign").click()
    admin.locator("dialog select").select_option("标注员甲")
    admin.locator("dialog .primary").click()
    expect(admin.locator("tbody")).to_contain_text("标注员甲")

    member.goto("/files/1")
    member.locator("[name=name]").fill("标注员甲")
    member.locator("[name=password]").fill(PASSWORD)
    member.keyboard.press("Enter")
    member.get_by_role("button", name="Mark done").click()
    admin.goto("/files/1")
    admin.get_by_role("button", name="Approve").click()
    expect(member.locator("#review")).to_contain_text("Approved")


def test_markup_shows_as_text_everywhere(corpus, visit, tokens):
    corpus.add_user(MARKUP, role="admin")
    tokens["markup"] = corpus.create_token(MARKUP, label=MARKUP)
    corpus.edit(1, version=1, hanzi=MARKUP, user=MARKUP, reason=MARKUP)
    corpus.edit(2, version=1, pos=MARKUP, pinyin="ma1")
    corpus.correct([DismissFinding(2, version=2, code="reading-mismatch", reason=MARKUP)])
    corpus.review([1], "assigned", assignee=MARKUP, note=MARKUP)
    for statement in (
        "UPDATE files SET name = :text",
        "UPDATE speakers SET name = :text",
        "INSERT INTO tiers VALUES (1, 1, :text, false, 'other')",
        "INSERT INTO intervals VALUES (1, 1, 1, 0, 9000, :text)",
        "INSERT INTO findings VALUES (1, 1, 'pinyin-illegal', 'error', :text)",
    ):
        select(corpus, f"{statement} RETURNING 1", text=MARKUP)
    page = visit("markup", "/")
    places = {
        "/": ["#list", ".who", "select[name=speaker]"],
        "/files/1?syllable=2": [
            "h1",
            "#review",
            ".tier.syllables",
            ".words",
            ".tier.other",
            "#transcript",
            "#findings",
            "#changes",
        ],
        "/findings": ["#list"],
        "/search?pattern=wo3": ["mark"],
        "/sql?query=TABLE syllables": ["#list"],
        "/say?text=去": ["#list"],
        "/history?file_id=1": ["#list", "#scope"],
        "/team": ["#members", "#accounts"],
        "/account": ["#list"],
    }
    for path, selectors in places.items():
        page.goto(path)
        for selector in selectors:
            expect(page.locator(selector)).to_contain_text(MARKUP)
        assert page.locator("body script, img[src=x]").count() == 0
