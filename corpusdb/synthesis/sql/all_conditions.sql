-- Every sample that has conditions, as `results.SampleConditions`.
SELECT s.id, p.name, f.name, s.hanzi, s.pinyin,
    c.not_emphatic, c.phrase_end, c.changed_tone, c.before_word, c.after_word, c.is_default
FROM sample_conditions c
JOIN syllables s ON s.id = c.syllable_id AND s.file_id = c.file_id
JOIN speakers p ON p.id = s.speaker_id
JOIN files f ON f.id = s.file_id
ORDER BY p.name, s.pinyin, s.id
