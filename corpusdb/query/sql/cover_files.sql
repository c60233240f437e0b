-- Files with the mean quality of their syllables. People mostly rate only the bad ones, so the rest count as 7.
SELECT files.id, files.name, speakers.name AS speaker, rated.quality
FROM (
    SELECT file_id, CAST(avg(coalesce(quality, 7)) AS double precision) AS quality
    FROM syllables
    WHERE file_id IN (SELECT unnest(CAST(:ids AS integer[])))
    GROUP BY file_id
) AS rated
JOIN files ON files.id = rated.file_id
JOIN speakers ON speakers.id = files.speaker_id
