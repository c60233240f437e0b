-- The fields of SyllableView, for the syllables that meet a condition.
WITH chosen AS MATERIALIZED (SELECT * FROM syllables WHERE {condition})
SELECT s.id, s.version, s.file_id, s.position, (SELECT name FROM speakers WHERE id = s.speaker_id) AS speaker,
    hanzi, pinyin, start_sample / rate AS start_s, end_sample / rate AS end_s,
    CASE WHEN start_sample IS NULL AND within_start IS NOT NULL
        THEN ARRAY[within_start / rate, within_end / rate] END AS within_s,
    quality, break_after, punctuation, word, position_in_word, word_end, pos, automatic, reading_guessed,
    (
        SELECT coalesce(json_agg(finding ORDER BY severity, code), '[]') FROM (
            SELECT code, severity, message, suggestion, fix, dismissed FROM findings
            WHERE file_id = s.file_id AND syllable_id = s.id
        ) finding
    ) AS findings
FROM chosen s, CAST(s.sample_rate AS float8) AS rate
ORDER BY s.position
LIMIT :most
