-- The samples of some toned syllables that have conditions of use.
SELECT c.not_emphatic, c.phrase_end, c.changed_tone, c.before_word, c.after_word, c.is_default,
    s.id, s.address, s.hanzi, s.file_id, s.position
FROM sample_conditions c, LATERAL (
    SELECT * FROM syllables s WHERE s.id = c.syllable_id AND s.file_id = c.file_id OFFSET 0
) s
WHERE s.usable AND s.speaker_id = :speaker_id AND (s.address = ANY(:address) OR s.hanzi = ANY(:hanzi))
ORDER BY s.id
