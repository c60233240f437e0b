-- In how many files one speaker says each term. Postings do not know who speaks, so this reads the syllables.
WITH said AS (
    SELECT DISTINCT file_id, hanzi, pinyin, CASE WHEN position_in_word = 1 THEN word END AS word
    FROM syllables WHERE speaker_id = :speaker AND NOT made
), held AS (
    SELECT 'word' AS kind, word AS term, file_id FROM said
    UNION SELECT 'pinyin', pinyin, file_id FROM said
    UNION SELECT 'char', hanzi, file_id FROM said
    UNION SELECT 'char', string_to_table(hanzi, NULL), file_id FROM said WHERE length(hanzi) > 1
)
SELECT kind, term, count(*) FROM held JOIN terms USING (kind, term) GROUP BY kind, term
