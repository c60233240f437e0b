-- Every recorded Mandarin syllable in order, for learning polyphones.
-- A reading that the front end guessed teaches nothing, so it is withheld. A syllable counts as corrected if
-- its pinyin is no longer the first that the history remembers.
WITH first_known AS (
    SELECT DISTINCT ON (step.file_id, (label ->> 'id')::bigint)
        step.file_id, (label ->> 'id')::bigint AS id, label ->> 'pinyin' AS pinyin
    FROM change_steps AS step, jsonb_array_elements(step.before) AS label
    ORDER BY step.file_id, (label ->> 'id')::bigint, step.id
)
SELECT
    syllables.file_id,
    coalesce(syllables.hanzi, ''),
    CASE WHEN NOT syllables.reading_guessed THEN syllables.pinyin END,
    syllables.break_after,
    first_known.id IS NOT NULL AND first_known.pinyin IS DISTINCT FROM syllables.pinyin
FROM syllables
JOIN files ON files.id = syllables.file_id
LEFT JOIN first_known ON first_known.file_id = syllables.file_id AND first_known.id = syllables.id
WHERE files.language = 'cmn' AND NOT files.made
ORDER BY syllables.file_id, syllables.position
