-- What each speaker, or the one chosen, has in the corpus. A reversed syllable has no length.
WITH filed AS (
    SELECT speaker_id, count(*) AS files, sum(samples / CAST(sample_rate AS float8)) AS seconds
    FROM files WHERE NOT made GROUP BY speaker_id
), said AS (
    SELECT speaker_id, count(*) AS syllables, count(*) - count(start_sample) AS untimed,
        count(word) FILTER (WHERE position_in_word = 1) AS words,
        sum(greatest(end_sample - start_sample, 0) / CAST(sample_rate AS float8)) AS seconds
    FROM syllables WHERE NOT made GROUP BY speaker_id
), found AS (
    SELECT s.speaker_id, count(*) FILTER (WHERE severity = 'error') AS errors,
        count(*) FILTER (WHERE severity = 'warning') AS warnings
    FROM findings n JOIN syllables s ON s.id = n.syllable_id AND s.file_id = n.file_id
    WHERE n.dismissed IS NULL GROUP BY s.speaker_id
)
SELECT p.name, p.language, p.f0_median, coalesce(files, 0) AS files, coalesce(filed.seconds, 0) AS seconds,
    coalesce(said.seconds, 0) AS speech_seconds, coalesce(syllables, 0) AS syllables,
    coalesce(untimed, 0) AS untimed, coalesce(words, 0) AS words,
    coalesce(errors, 0) AS errors, coalesce(warnings, 0) AS warnings
FROM speakers p
LEFT JOIN filed ON filed.speaker_id = p.id
LEFT JOIN said ON said.speaker_id = p.id
LEFT JOIN found ON found.speaker_id = p.id
WHERE p.id = coalesce(CAST(:speaker AS integer), p.id)
ORDER BY p.name COLLATE "C"
