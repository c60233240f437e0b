-- The ids of the newest changes that pass every filter that is not null.
SELECT id FROM changes
WHERE (CAST(:file_id AS integer) IS NULL OR id IN (SELECT change_id FROM change_steps WHERE file_id = :file_id))
    AND (CAST(:ids AS bigint[]) IS NULL OR id = ANY(CAST(:ids AS bigint[])))
    AND (CAST(:author AS text) IS NULL OR author = :author)
    AND (CAST(:since AS timestamptz) IS NULL OR at >= :since)
    AND (CAST(:before AS bigint) IS NULL OR id < :before)
ORDER BY id DESC
LIMIT :limit
