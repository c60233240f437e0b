-- Files with the mean quality of their syllables. People mostly rate only the bad ones, so the rest count as 7,
-- and only files with some rating need averaging.
SELECT files.id, files.name, speakers.name AS speaker, coalesce(rated.quality, 7) AS quality
FROM files
JOIN speakers ON speakers.id = files.speaker_id
LEFT JOIN (
    SELECT file_id, CAST(avg(coalesce(quality, 7)) AS double precision) AS quality
    FROM syllables
    WHERE file_id IN (
        SELECT file_id FROM syllables WHERE quality IS NOT NULL AND file_id = ANY(CAST(:ids AS integer[]))
    )
    GROUP BY file_id
) AS rated ON rated.file_id = files.id
WHERE files.id = ANY(CAST(:ids AS integer[]))
