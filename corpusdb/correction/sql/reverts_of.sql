-- The reverts of some changes, the reverts of those, and so on, newest first.
WITH RECURSIVE chain AS (
    SELECT id, reverts FROM changes WHERE reverts = ANY(CAST(:ids AS bigint[]))
    UNION
    SELECT changes.id, changes.reverts FROM changes JOIN chain ON changes.reverts = chain.id
)
SELECT id, reverts FROM chain ORDER BY id DESC
