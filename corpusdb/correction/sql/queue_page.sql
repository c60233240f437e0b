-- Follows open_findings.sql: a page of findings, worst first, each with four syllables to either side.
, page AS (
    SELECT open.*, s.position
    FROM open JOIN syllables s ON s.id = open.syllable_id AND s.file_id = open.file_id
    WHERE CAST(:code AS text) IS NULL OR code = :code
    ORDER BY severity, rank, open.file_id, position, code
    LIMIT :limit OFFSET :offset
)
SELECT file.name, syllable_id, code, around.*
FROM page
JOIN files file ON file.id = page.file_id,
LATERAL (
    SELECT coalesce(string_agg(said, '' ORDER BY position) FILTER (WHERE position < page.position), ''),
        coalesce(string_agg(said, '' ORDER BY position) FILTER (WHERE position > page.position), ''),
        min(coalesce(start_sample, within_start)) FILTER (WHERE near) / CAST(file.sample_rate AS float8),
        max(coalesce(end_sample, within_end)) FILTER (WHERE near) / CAST(file.sample_rate AS float8)
    FROM syllables, LATERAL (
        SELECT coalesce(hanzi || CASE file.language WHEN 'bod' THEN '་' ELSE '' END, pinyin || ' ', '?') AS said,
            abs(position - page.position) <= 2 AS near
    ) each
    WHERE file_id = page.file_id AND position BETWEEN page.position - 4 AND page.position + 4
) around
ORDER BY severity, rank, page.file_id, page.position, code
