-- The first few steps of each change, so that listing a bulk change does not read all of it.
SELECT step.*
FROM unnest(CAST(:ids AS bigint[])) AS wanted (id), LATERAL (
    SELECT id, change_id, file_id, position, anchor, before, after, file_before
    FROM change_steps
    WHERE change_id = wanted.id AND (CAST(:file_id AS integer) IS NULL OR file_id = :file_id)
    ORDER BY file_id, position
    LIMIT :most
) step
