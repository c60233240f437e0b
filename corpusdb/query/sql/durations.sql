-- How many syllables last each whole number of milliseconds, by tone and by whether they end a phrase.
SELECT coalesce(tone, 0) AS tone, position_in_phrase = phrase_length AS is_final,
    round(1000 * duration_s) AS milliseconds, count(*) AS syllables
FROM corpus.syllables
WHERE usable AND speaker_id = coalesce(CAST(:speaker AS integer), speaker_id)
GROUP BY 1, 2, 3
