-- The nearest places, outside :low to :high, where a word and a phrase both begin.
WITH edges AS (
    SELECT
        coalesce((
            SELECT position FROM syllables
            WHERE file_id = :file_id AND position <= :low AND position_in_word = 1 AND position_in_phrase = 1
            ORDER BY position DESC LIMIT 1
        ), 1) AS first,
        coalesce((
            SELECT position - 1 FROM syllables
            WHERE file_id = :file_id AND position > :high AND position_in_word = 1 AND position_in_phrase = 1
            ORDER BY position LIMIT 1
        ), (SELECT max(position) FROM syllables WHERE file_id = :file_id), 0) AS last
)
SELECT first, last, coalesce((
    SELECT position FROM words
    WHERE file_id = :file_id AND first_syllable < first
    ORDER BY first_syllable DESC LIMIT 1
), 0) + 1 AS first_word
FROM edges
