import pytest

from corpusdb import EditSyllable, NotFoundError, RefusedError, StaleError
from tests.correction.looking import do
from tests.support import select

PASSWORD = "a long password"


def refusal(action, *arguments, **options):
    with pytest.raises(RefusedError) as caught:
        action(*arguments, **options)
    return caught.value.code


def test_an_invitation_works_once_and_only_as_an_invitation(corpus):
    corpus.add_user("ann")
    replaced, secret = corpus.invite("ann"), corpus.invite("ann")
    assert corpus.log_in("ann", "") is corpus.authenticate(secret) is None
    for other in (replaced, corpus.create_token("ann")):
        assert refusal(corpus.accept_invitation, other, PASSWORD) == "link-spent"
    assert corpus.accept_invitation(secret, PASSWORD, name="root").name == "ann"
    assert refusal(corpus.accept_invitation, secret, PASSWORD) == "link-spent"
    assert corpus.authenticate(corpus.log_in("ann", PASSWORD)).role == "annotator"


def test_the_first_admins_link_dies_once_there_is_an_admin(corpus):
    secret = corpus.invite(None)
    corpus.add_user("ann", role="admin", password=PASSWORD)
    assert refusal(corpus.accept_invitation, secret, PASSWORD, name="bo") == "link-spent"
    assert refusal(corpus.update_user, "ann", role="viewer") == "last-admin"
    assert refusal(corpus.update_user, "ann", disabled=True) == "last-admin"
    assert refusal(corpus.add_user, "ＡＮＮ") == "name-taken"


def test_what_ends_sessions_and_tokens(corpus):
    corpus.add_user("ann", password=PASSWORD)
    corpus.add_user("bo")
    session, token, spare = (
        corpus.log_in("ann", PASSWORD),
        corpus.create_token("ann"),
        corpus.create_token("ann"),
    )
    corpus.update_user("ann", password=PASSWORD + "!")
    with pytest.raises(NotFoundError):
        corpus.revoke_token("bo", corpus.tokens("ann")[1].id)
    corpus.revoke_token("ann", corpus.tokens("ann")[1].id)
    assert [bool(corpus.authenticate(secret)) for secret in (session, token, spare)] == [False, True, False]
    corpus.update_user("ann", disabled=True)
    assert corpus.log_in("ann", PASSWORD + "!") is None
    corpus.update_user("ann", disabled=False)
    assert corpus.authenticate(token) is None


def test_a_file_goes_through_review(corpus, rewrite):
    rewrite(lambda text: text.replace("qu4", "qu"))
    corpus.add_user("ann")
    corpus.add_user("bo", role="viewer")
    assert refusal(corpus.review, [1], "assigned", assignee="bo") == "not-annotator"
    corpus.review([1], "assigned", assignee="ann", user="cy")
    assert refusal(corpus.review, [1], "approved") == "status"
    corpus.review([1], "done", user="ann")
    assert refusal(corpus.review, [1], "approved") == "open-errors"
    assert refusal(corpus.review, [1], "returned") == "reason-needed"
    (file,) = corpus.review([1], "returned", user="cy", note="a tone is missing")
    assert (file.assignee, file.note, file.errors) == ("ann", "a tone is missing", 1)
    do(corpus, EditSyllable, "去", pinyin="qu4")
    corpus.review([1], "done", user="ann")
    with pytest.raises(StaleError):
        corpus.review([1], "approved", revision=file.revision)
    assert not corpus.review([1], "approved", user="cy")[0].changed_since
    do(corpus, EditSyllable, "去", quality=1)
    assert corpus.reviews(status="approved", assignee="ann")[0].changed_since
    assert corpus.reviews(status="open") == corpus.reviews(name="z") == []
    progress = corpus.progress()
    assert [(one.name, one.changes, one.approved) for one in progress.members] == [("ann", 2, 1)]
    assert (progress.files["approved"], sum(progress.daily_changes.values())) == (1, 2)


def test_a_window_holds_the_long_intervals_that_began_before_it(filled):
    select(filled, "INSERT INTO tiers VALUES (1, 1, 'notes', false, 'other') RETURNING 1")
    for place, (start, end) in enumerate([(-100_000, 17_000), (-100_000, 100), (15_000, 16_500), (100, 200)]):
        values = "(1, 1, :place, :start, :end, '')"
        select(
            filled, f"INSERT INTO intervals VALUES {values} RETURNING 1", place=place, start=start, end=end
        )
    (tier,) = filled.window(1, 1, 2).tiers
    assert [end * 16000 for _, end, _ in tier.intervals] == [17_000, 16_500]
