-- The head of a statement: the open findings that pass the filters, each with the rank of its code.
WITH open AS (
    SELECT file_id, syllable_id, code, severity, array_position(CAST(:worst_first AS text[]), code) AS rank
    FROM findings
    WHERE dismissed IS NULL
        AND (CAST(:file_id AS integer) IS NULL OR file_id = :file_id)
        AND (CAST(:assignee AS text) IS NULL OR :assignee = (
            SELECT assignee FROM review_steps WHERE file_id = findings.file_id ORDER BY id DESC LIMIT 1
        ))
)
