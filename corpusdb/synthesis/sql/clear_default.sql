-- A toned syllable has one default sample for each speaker.
DELETE FROM sample_conditions c USING syllables s
WHERE c.is_default AND s.id = c.syllable_id AND s.file_id = c.file_id
    AND s.speaker_id = :speaker_id AND s.address = :address
