-- People's changes to a file since its source was last imported.
SELECT
    (SELECT fingerprint FROM files WHERE id = :file_id) AS fingerprint,
    count(DISTINCT change.id) AS corrections,
    string_agg(DISTINCT change.author, ', ') AS authors
FROM change_steps step
JOIN changes change ON change.id = step.change_id
WHERE step.file_id = :file_id
    AND change.kind NOT IN (:update, :align)
    AND step.id > (
        SELECT coalesce(max(id), 0) FROM change_steps WHERE file_id = :file_id AND file_before IS NOT NULL
    )
