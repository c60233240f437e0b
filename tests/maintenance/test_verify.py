import pytest
from sqlalchemy import text

from tests.maintenance.lab import all_rows, audio_of, flip_a_byte
from tests.support import select

B = "(SELECT id FROM files WHERE name = 'b')"
IN_B = f"file_id = {B}"


def execute(corpus, statement):
    with corpus._store.transaction() as connection:
        assert connection.execute(text(statement)).rowcount


def test_a_flipped_byte_and_a_missing_blob_are_named_and_fetched_from_a_backup(worked, cli, tmp_path):
    verify = ("-C", worked.folder, "verify", "--format", "json")
    assert cli(*verify, "--deep")[:2] == (0, "[]\n")
    worked.backup(tmp_path / "lab.zip")
    flipped, missing = audio_of(worked, "a"), audio_of(worked, "b")
    flip_a_byte(flipped)
    missing.unlink()
    named = [("blob-damaged", "F01", "a", flipped.name), ("blob-missing", "F01", "b", missing.name)]
    for options, expected in (((), named[1:]), (["--deep"], named), (["--deep", "--repair"], named)):
        outcome = cli(*verify, *options)
        assert outcome.code == 1
        assert [(one["code"], one["speaker"], one["file"], one["blob"]) for one in outcome.json] == expected
    assert cli(*verify, "--deep", "--repair", "--backup", tmp_path / "lab.zip").code == 0
    assert worked.verify(deep=True).damage == []


def test_cut_audio_and_the_audio_that_only_the_history_names(worked):
    ((earlier,),) = select(
        worked, "SELECT file_before->>'audio' FROM change_steps WHERE file_before IS NOT NULL"
    )
    (worked.folder / "blobs" / earlier[:2] / earlier).unlink()
    audio_of(worked, "b").write_bytes(b"RIFF")
    assert [(one.file, one.message) for one in worked.verify().damage] == [
        ("a", "the earlier audio is missing"),
        ("b", "the audio has 4 bytes instead of 51244"),
    ]


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (f"DELETE FROM postings WHERE {IN_B}", "postings"),
        (f"UPDATE postings SET occurrences = 7 WHERE {IN_B}", "postings"),
        (f"INSERT INTO postings SELECT id, {B}, 1 FROM terms WHERE term = '好'", "postings"),
        (f"DELETE FROM words WHERE text = '会议' AND {IN_B}", "words"),
        (f"UPDATE syllables SET next_pinyin = 'ma1', word = NULL, usable = false WHERE {IN_B}", "syllables"),
        (f"UPDATE syllables SET position = position + 5 WHERE {IN_B}", "positions"),
        (f"INSERT INTO findings VALUES ({B}, 999, 'x', 'error', 'stray')", "findings"),
        (f"DELETE FROM pitch_tracks WHERE {IN_B}", "pitch"),
        (f"UPDATE syllables SET f0_mean = f0_mean + 1 WHERE {IN_B}", "acoustics"),
        (f"UPDATE syllables SET spectrum_end = 'x' WHERE {IN_B}", "acoustics"),
    ],
)
def test_damage_is_named_and_repair_gives_the_rows_back(worked, damage, code):
    before = all_rows(worked._store)
    execute(worked, damage)
    deep = code == "acoustics"
    found = worked.verify(deep=deep)
    assert ([(one.code, one.file) for one in found.damage], found.ok) == ([(code, "b")], False)
    assert worked.verify(deep=deep, repair=True).ok
    after = all_rows(worked._store)
    for rows in (before, after):
        del rows["syllable_statistics"], rows["speakers"]  # Repair refreshes them, and an edit does not.
    assert after == before


def test_rounding_is_no_damage_but_a_lost_finding_is(worked):
    execute(worked, "UPDATE syllables SET f0_mean = f0_mean + 0.1, energy = energy - 0.1")
    assert worked.verify(deep=True).damage == []
    execute(worked, "DELETE FROM findings")
    assert [one.message for one in worked.verify(repair=True).damage] == [
        "findings differ from a rebuild: tone-missing"
    ]
    assert [finding.code for finding in worked.check()] == ["tone-missing"]


def test_real_speech_and_made_syllables_verify(baker, worked):
    assert baker.verify(deep=True).damage == []
    worked.supplement()
    assert (worked.verify(deep=True).files, worked.verify(deep=True).damage) == (4, [])
