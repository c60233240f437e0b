-- Files with the mean quality of their syllables. One without a rating counts as the middle of the scale.
SELECT files.id, files.name, speakers.name AS speaker, rated.quality
FROM (
    SELECT file_id, CAST(avg(coalesce(quality, 5)) AS double precision) AS quality
    FROM syllables
    WHERE file_id IN (SELECT unnest(CAST(:ids AS integer[])))
    GROUP BY file_id
) AS rated
JOIN files ON files.id = rated.file_id
JOIN speakers ON speakers.id = files.speaker_id
