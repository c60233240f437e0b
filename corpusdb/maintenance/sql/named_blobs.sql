-- Every blob that the corpus needs, what it is, whose it is, and its size where the row tells.
-- The history of a removed file keeps its labels but lets its audio go. This must run on every revision.
SELECT named.blob, named.role, speakers.name AS speaker, files.name AS file, named.size
FROM files
JOIN speakers ON speakers.id = files.speaker_id
CROSS JOIN LATERAL (
    VALUES (audio, 'audio', :header + samples * channels * sample_width), (original, 'original annotation', NULL)
    UNION ALL
    SELECT file_before ->> field, 'earlier ' || role, NULL
    FROM change_steps, (VALUES ('audio', 'audio'), ('original', 'original annotation')) AS kept (field, role)
    WHERE file_id = files.id AND file_before IS NOT NULL
) AS named (blob, role, size)
WHERE named.blob IS NOT NULL
UNION
SELECT blob, 'asset ' || name, NULL, NULL, NULL FROM assets
ORDER BY speaker, file, role
