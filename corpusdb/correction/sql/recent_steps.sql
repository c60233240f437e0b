-- A file's newest steps. One that rewrites a whole programme, as the aligner's may, comes without its labels:
-- reading them would make opening a file cost as much as the file is long.
SELECT id, change_id, file_id, position, anchor,
    CASE WHEN small THEN before ELSE '[]' END, CASE WHEN small THEN after ELSE '[]' END, file_before
FROM change_steps, LATERAL (SELECT pg_column_size(before) + pg_column_size(after) < 8000 AS small) size
WHERE file_id = :file_id AND id > :since
ORDER BY id DESC
LIMIT :most
