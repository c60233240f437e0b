import io
import sys

import pytest

from tests.correction.looking import said


@pytest.fixture
def run(filled, cli):
    return lambda line: cli("-C", filled.folder, *line.split())


def test_edit_history_and_revert(run):
    done = run("edit 5 --version 1 --user ann --pinyin xing2 --reason heard --format json").json
    assert (done["change"], done["version"]) == (1, 2)
    stale = run("edit 5 --version 1 --user bo --quality 3")
    assert (stale.code, stale.out, stale.err.count("\n")) == (1, "", 1)
    assert "ann" in stale.err and "hang2 → xing2" in stale.err
    assert (
        run("edit 5 --version 2").code == run("edit 5 --quality 1").code == run("bulk --search 我").code == 2
    )
    assert run("edit 1 --version 1 --user bo --clear times --clear hanzi --break 2").code == 0
    assert run("revert 1 --user cy --format json").json["change"] == 3
    assert [one["author"] for one in run("history --format json").json] == ["cy", "bo", "ann"]
    assert [one["reverted_by"] for one in run("history --syllable 5 --format json").json] == [None, 3]
    assert "heard" in run("history --file a --user ann --since 2020-01-01").out
    assert "hanzi 我 → none" in run("history 2").out
    assert run("history --limit 1 --format csv").out.count("\n") == 2
    assert run("revert 9").code == run("history --file z").code == 1


def test_the_other_operations(filled, run):
    for line in (
        "syllable merge 6 7 --version 1 --next-version 1",
        "syllable insert 1 --version 1 --before --hanzi 那",
        "syllable split 3 --version 1 --at 0.8 --hanzi 要去",
        "syllable delete 9 --version 1",
        "word split 4 --version 1",
        "word merge 6 --version 2",
        "bulk --search 行 --pinyin ma1 --apply",
        "dismiss 5 reading-mismatch --version 2 --reason misread",
    ):
        assert run(line).code == 0, line
    assert (said(filled), filled.check()) == ("那|我们|要去|银|行|这儿很|", [])


def test_users_and_review(filled, run, monkeypatch):
    link = run("users add ann --role reviewer --url https://lab.example/").out.strip()
    assert filled.invitee(link.removeprefix("https://lab.example/join#")) == "ann"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a long password\r\n")))
    assert run("users password ann").code == 0
    assert filled.log_in("ann", "a long password")
    assert filled.authenticate(run("users token ann --label script").out.strip()).name == "ann"
    assert run(f"users tokens ann --revoke {filled.tokens('ann')[0].id} --format json").json == []
    for line in (
        "review assign a --to ann",
        "review done a",
        "review return a --note again",
        "users set ann --disable",
    ):
        assert run(line).code == 0, line
    assert [(one["status"], one["note"]) for one in run("review --format json").json] == [
        ("returned", "again")
    ]
    assert run("review progress --format json").json["files"]["returned"] == 1
    assert [(one["name"], one["disabled"]) for one in run("users --format json").json] == [("ann", True)]


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("history --since yesterday", "2026-03-01"),
        ("export out --as-of yesterday", "2026-03-01"),
        ("edit 1 --version 1 --quality 12", "--quality"),
        ("edit 1 --version 1 --break 5", "--break"),
        ("bulk --search 我 --quality 0", "--quality"),
    ],
)
def test_a_bad_value_is_wrong_usage(cli, tmp_path, line, hint):
    done = cli("-C", tmp_path / "absent", *line.split())
    assert (done.code, done.out) == (2, "")
    assert hint in done.err
