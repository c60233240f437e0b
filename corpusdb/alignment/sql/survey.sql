-- Each recorded file with syllables: whose voices it holds, and how many syllables have which kind of times.
-- `automatic` and `stated` count only those of :speaker_id, if that is given.
SELECT file.id, file.name, speaker.name AS speaker, file.language,
    CAST(file.samples AS float8) / file.sample_rate AS seconds,
    counts.voices, counts.untimed, counts.automatic, counts.stated
FROM (
    SELECT file_id, array_agg(DISTINCT speaker_id) AS voices,
        count(*) FILTER (WHERE start_sample IS NULL) AS untimed,
        count(*) FILTER (WHERE start_sample IS NOT NULL AND automatic AND chosen) AS automatic,
        count(*) FILTER (WHERE start_sample IS NOT NULL AND NOT automatic AND chosen) AS stated
    FROM syllables, coalesce(speaker_id = CAST(:speaker_id AS integer), true) AS chosen
    GROUP BY file_id
) counts
JOIN files file ON file.id = counts.file_id
JOIN speakers speaker ON speaker.id = file.speaker_id
WHERE NOT file.made
ORDER BY file.id
