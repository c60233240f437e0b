SELECT id, at, author, kind, reason, reverts,
    (SELECT count(DISTINCT file_id) FROM change_steps WHERE change_id = changes.id) AS files
FROM changes
WHERE id = ANY(CAST(:ids AS bigint[]))
ORDER BY id DESC
