-- A few thousand of a speaker's syllables, in their natural contexts: those around a sample of each sound.
WITH seed AS (
    SELECT found.* FROM unnest(CAST(:addresses AS integer[])) wanted (address), LATERAL (
        SELECT file_id, position / 24 AS block FROM syllables
        WHERE usable AND speaker_id = :speaker_id AND address = wanted.address AND NOT made
        ORDER BY prev_pinyin LIMIT 1
    ) found
    GROUP BY file_id, block ORDER BY md5(file_id || ' ' || block) LIMIT 260
)
SELECT 0, sample.* FROM seed, LATERAL (
    SELECT * FROM {samples} s
    WHERE s.file_id = seed.file_id AND s.position BETWEEN seed.block * 24 AND seed.block * 24 + 23
        AND s.speaker_id = :speaker_id
    OFFSET 0
) sample
ORDER BY sample.file_id, sample.position
