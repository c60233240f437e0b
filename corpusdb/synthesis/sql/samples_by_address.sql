-- Some samples of each toned syllable.
SELECT wanted.address, sample.*
FROM unnest(CAST(:addresses AS integer[])) wanted (address),
LATERAL (
    SELECT file_id, position FROM syllables
    WHERE usable AND speaker_id = :speaker_id AND address = wanted.address
    ORDER BY prev_pinyin LIMIT :each
) found,
LATERAL (SELECT * FROM {samples} s WHERE s.file_id = found.file_id AND s.position = found.position LIMIT 1) sample
ORDER BY wanted.address, sample.file_id, sample.position
