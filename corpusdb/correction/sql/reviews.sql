-- Recorded files with their newest review step. Findings are counted only for the page that is returned.
WITH page AS (
    SELECT file.id, file.name, speaker.name AS speaker, file.samples / CAST(file.sample_rate AS float8) AS duration_s,
        coalesce(step.status, 'open') AS status, step.assignee, step.note, step.author, step.at, step.revision
    FROM files file
    JOIN speakers speaker ON speaker.id = file.speaker_id
    LEFT JOIN LATERAL (SELECT * FROM review_steps WHERE file_id = file.id ORDER BY id DESC LIMIT 1) step ON true
    WHERE NOT file.made
        AND (CAST(:ids AS integer[]) IS NULL OR file.id = ANY(CAST(:ids AS integer[])))
        AND (CAST(:name AS text) IS NULL OR strpos(lower(file.name), lower(:name)) > 0)
        AND (CAST(:speaker AS text) IS NULL OR speaker.name = :speaker)
        AND (CAST(:status AS text) IS NULL OR coalesce(step.status, 'open') = :status)
        AND (CAST(:assignee AS text) IS NULL OR step.assignee = :assignee)
    ORDER BY speaker.name, file.name
    LIMIT :limit OFFSET :offset
)
SELECT page.id AS file_id, name AS file, speaker, duration_s, errors, warnings, status, assignee, note,
    author AS set_by, at AS set_at,
    status IN ('done', 'approved') AND newest.revision > page.revision AS changed_since, newest.revision
FROM page,
    LATERAL (
        SELECT count(*) FILTER (WHERE severity = 'error') AS errors,
            count(*) FILTER (WHERE severity = 'warning') AS warnings
        FROM findings WHERE file_id = page.id AND dismissed IS NULL
    ) counts,
    LATERAL (SELECT coalesce(max(id), 0) AS revision FROM change_steps WHERE file_id = page.id) newest
ORDER BY speaker, name
