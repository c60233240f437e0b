from tests.web.storm import storm


def test_no_edit_is_lost_among_many_clients_and_two_crashes(tmp_path):
    """`python -m benchmarks.correction_crash` runs the same with 2,000 edits."""
    assert storm(tmp_path, 200)["refused as stale"] > 0
