-- Renumber what follows a span that has gained or lost syllables or words.
WITH shifted_words AS (
    UPDATE words SET first_syllable = first_syllable + :syllables, position = position + :words
    WHERE file_id = :file_id AND first_syllable > :last
)
UPDATE syllables SET position = position + :syllables
WHERE file_id = :file_id AND position > :last AND :syllables <> 0
