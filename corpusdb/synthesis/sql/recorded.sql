-- The stretches of recordings that hold a sentence's text. Each character between its two neighbours votes for
-- the places where it is found, the rarer the louder, and the text is compared at the few places that lead.
WITH slot AS (
    SELECT * FROM unnest(CAST(:hanzi AS text[]), CAST(:prev_hanzi AS text[]), CAST(:next_hanzi AS text[]))
    WITH ORDINALITY AS slot (hanzi, prev_hanzi, next_hanzi, number)
), vote AS (
    SELECT found.file_id, CAST(found.position - slot.number AS integer) AS origin,
        1.0 / count(*) OVER (PARTITION BY slot.number) AS weight
    FROM slot, LATERAL (
        SELECT file_id, position FROM syllables s
        WHERE s.speaker_id = :speaker_id AND s.hanzi = slot.hanzi
            AND s.prev_hanzi = slot.prev_hanzi AND s.next_hanzi = slot.next_hanzi
        LIMIT 12
    ) found
), stretch AS (
    -- The slack allows for 儿, which may be a syllable on one side and part of one on the other.
    SELECT file_id, origin + 1 - :slack AS first, origin + :length + :slack AS last,
        CAST(row_number() OVER (ORDER BY sum(weight) DESC, file_id, origin) AS integer) AS number
    FROM vote GROUP BY file_id, origin ORDER BY number LIMIT 6
), holding AS MATERIALIZED (
    SELECT * FROM stretch WHERE strpos((
        SELECT string_agg(hanzi, '' ORDER BY position) FILTER (WHERE speaker_id = :speaker_id) FROM syllables s
        WHERE s.file_id = stretch.file_id AND s.position BETWEEN stretch.first AND stretch.last
    ), :text) > 0
)
SELECT holding.number, sample.* FROM holding, LATERAL (
    SELECT * FROM {samples} s
    WHERE s.file_id = holding.file_id AND s.position BETWEEN holding.first - 1 AND holding.last OFFSET 0
) sample
ORDER BY holding.number, sample.position
