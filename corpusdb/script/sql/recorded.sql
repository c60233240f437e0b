-- What one speaker says in each file: the pinyin with its pauses, and the text with a line for each sentence.
SELECT f.name,
       said.pinyin,
       said.text
FROM (
    SELECT file_id,
           string_agg(coalesce(pinyin, 'sil') || CASE WHEN next_pinyin = 'sil' THEN ' sil' ELSE '' END,
                      ' ' ORDER BY position) AS pinyin,
           string_agg(coalesce(hanzi, '') || punctuation || CASE WHEN break_after = 4 THEN chr(10) ELSE '' END,
                      '' ORDER BY position) AS text
    FROM syllables
    WHERE speaker_id = :speaker AND NOT made
    GROUP BY file_id
) AS said
JOIN files AS f ON f.id = said.file_id
