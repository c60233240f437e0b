"""Accounts, and the review of files. Roles govern the web: these methods trust their caller."""

from collections.abc import Collection

from corpusdb.api.base import CorpusPart
from corpusdb.correction.team_results import (
    AccessToken,
    Account,
    FileReview,
    MemberProgress,
    ReviewStatus,
    Role,
    TeamProgress,
)

__all__ = ["AccessToken", "Account", "FileReview", "MemberProgress", "ReviewStatus", "Role", "TeamProgress"]


class TeamMethods(CorpusPart):
    def users(self) -> list[Account]:
        from corpusdb.correction import accounts

        with self._store.snapshot() as connection:
            return accounts.accounts(connection)

    def add_user(
        self, name: str, *, role: Role | str = Role.annotator, password: str | None = None
    ) -> Account:
        """Without a password, the user cannot log in until they accept an invitation."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.add(connection, name, role, password)

    def update_user(
        self,
        name: str,
        *,
        role: Role | str | None = None,
        disabled: bool | None = None,
        password: str | None = None,
    ) -> Account:
        """A new password ends the user's sessions. Disabling ends their tokens too."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.change(connection, name, role, disabled, password)

    def invite(self, name: str | None) -> str:
        """A secret with which a user can choose a password, once, within a week. It replaces any earlier one.

        With None, it lets its holder become the first admin, while there is none.
        """
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.invite(connection, name)

    def invitee(self, secret: str) -> str | None:
        """The name that `invite` was given. Raises RefusedError if the invitation is spent."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.invited(connection, secret)

    def accept_invitation(self, secret: str, password: str, *, name: str | None = None) -> Account:
        """`name` is for the first admin to choose."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.accept(connection, secret, password, name)

    def log_in(self, name: str, password: str) -> str | None:
        """The secret of a new session of 12 hours; None if the name or the password is wrong."""
        from corpusdb.correction import accounts

        return accounts.log_in(self._store, name, password)

    def log_out(self, secret: str) -> None:
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            accounts.log_out(connection, secret)

    def authenticate(self, secret: str) -> Account | None:
        """Whose live session or token this is."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.authenticate(connection, secret)

    def create_token(self, name: str, *, label: str | None = None, days: int = 90) -> str:
        """A secret with which a program acts as the user. It cannot be shown again."""
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.create_token(connection, name, label, days)

    def tokens(self, name: str) -> list[AccessToken]:
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            return accounts.tokens(connection, name)

    def revoke_token(self, name: str, token: int) -> None:
        from corpusdb.correction import accounts

        with self._store.transaction() as connection:
            accounts.revoke_token(connection, name, token)

    def reviews(
        self,
        *,
        name: str | None = None,
        speaker: str | None = None,
        status: ReviewStatus | str | None = None,
        assignee: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[FileReview]:
        """The recorded files, by speaker and name. `name` is any part of a file's name."""
        from corpusdb.correction.review import reviews

        with self._store.snapshot() as connection:
            return reviews(
                connection,
                name=name,
                speaker=speaker,
                status=status,
                assignee=assignee,
                limit=limit,
                offset=offset,
            )

    def review(
        self,
        file_ids: Collection[int],
        status: ReviewStatus | str,
        *,
        user: str | None = None,
        assignee: str | None = None,
        note: str | None = None,
        revision: int | None = None,
        own_only: bool = False,
    ) -> list[FileReview]:
        """Give all of these files a status, or none of them.

        `assigned` needs an assignee, and `returned` a note. Only a file that is done and has no open error
        can be approved. With `revision`, raises StaleError if the file has changed since that one.
        `own_only` refuses a file that is assigned to another user.
        """
        from corpusdb.correction.review import set_status

        with self._store.transaction() as connection:
            return set_status(connection, file_ids, status, user, assignee, note, revision, own_only)

    def progress(self) -> TeamProgress:
        from corpusdb.correction.review import progress

        with self._store.snapshot() as connection:
            return progress(connection)
