-- What would go with each of some files.
SELECT files.name, speakers.name, CAST(samples AS double precision) / sample_rate,
    (SELECT count(*) FROM syllables WHERE file_id = files.id),
    (SELECT count(DISTINCT change_id) FROM change_steps WHERE file_id = files.id)
FROM files
JOIN speakers ON speakers.id = files.speaker_id
WHERE files.id = ANY(:ids)
ORDER BY speakers.name, files.name
