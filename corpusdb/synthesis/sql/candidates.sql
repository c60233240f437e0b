-- A bounded number of samples for each slot of a sentence. Every probe reads one range of one index,
-- and stops at its limit, so the cost does not grow with the corpus.
WITH slot AS (
    SELECT * FROM unnest(
        CAST(:address AS integer[]), CAST(:hanzi AS text[]), CAST(:given AS boolean[]),
        CAST(:prev_hanzi AS text[]), CAST(:next_hanzi AS text[]),
        CAST(:prev_pinyin AS text[]), CAST(:next_pinyin AS text[]),
        CAST(:prev_tone AS integer[]), CAST(:next_tone AS integer[])
    ) WITH ORDINALITY AS slot (
        address, hanzi, given, prev_hanzi, next_hanzi, prev_pinyin, next_pinyin, prev_tone, next_tone, number
    )
), kept AS NOT MATERIALIZED (
    SELECT * FROM syllables s
    WHERE usable AND speaker_id = :speaker_id AND NOT EXISTS (
        SELECT FROM set_aside a WHERE a.file_id = s.file_id AND a.syllable_id = s.id AND a.version = s.version OFFSET 0
    )
), seed AS (
    -- `back` and `ahead` say how far the recording is followed from here, for as long as it has our syllables.
    SELECT CAST(slot.number AS integer) AS number, found.* FROM slot, LATERAL (
        (SELECT file_id, position, 3 AS back, 3 AS ahead FROM kept s
         WHERE s.hanzi = slot.hanzi AND s.prev_hanzi = slot.prev_hanzi AND s.next_hanzi = slot.next_hanzi
            AND (s.address = slot.address OR NOT slot.given)
         LIMIT 3)
        UNION ALL
        (SELECT file_id, position, 1, 1 FROM kept s
         WHERE s.address = slot.address AND s.next_pinyin = slot.next_pinyin AND s.prev_pinyin = slot.prev_pinyin
         LIMIT 3)
        UNION ALL
        (SELECT file_id, position, 0, 1 FROM kept s
         WHERE s.address = slot.address AND s.next_pinyin = slot.next_pinyin
         ORDER BY s.prev_pinyin LIMIT 4)
        UNION ALL
        (SELECT file_id, position, 0, 0 FROM kept s
         WHERE s.address = slot.address AND s.prev_pinyin = slot.prev_pinyin AND slot.prev_pinyin = 'sil'
         LIMIT 4)
        UNION ALL
        (SELECT file_id, position, 0, 0 FROM kept s
         WHERE s.address = slot.address AND coalesce(s.next_tone, 0) = slot.next_tone
            AND coalesce(s.prev_tone, 0) = slot.prev_tone
         LIMIT 6)
        UNION ALL
        -- Downwards, so that samples before a pause come last.
        (SELECT file_id, position, 0, 0 FROM kept s
         WHERE s.address = slot.address
         ORDER BY coalesce(s.next_tone, 0) DESC, coalesce(s.prev_tone, 0) DESC LIMIT 10)
    ) found
), place AS (
    SELECT number, file_id, position FROM seed
    UNION
    SELECT seed.number + near.position - seed.position, seed.file_id, near.position FROM seed, LATERAL (
        SELECT position FROM kept s
        WHERE s.file_id = seed.file_id AND s.position BETWEEN seed.position - seed.back AND seed.position + seed.ahead
            AND s.position <> seed.position
            AND s.address = (CAST(:address AS integer[]))[seed.number + s.position - seed.position]
        OFFSET 0
    ) near
    WHERE seed.ahead > 0
)
SELECT place.number - 1, sample.* FROM place,
LATERAL (SELECT * FROM {samples} s WHERE s.file_id = place.file_id AND s.position = place.position LIMIT 1) sample
ORDER BY place.number, place.file_id, place.position
