-- Take back every sample of one speaker.
DELETE FROM set_aside a USING syllables s
WHERE s.id = a.syllable_id AND s.file_id = a.file_id AND s.speaker_id = :speaker_id
