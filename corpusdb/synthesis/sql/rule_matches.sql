-- For each piece of a sentence, the matches of the first rule that has any. `rules.py` fills in the probes.
-- COALESCE stops at its first value, so the lower rules cost nothing once a higher one has matched.
WITH sentence AS NOT MATERIALIZED (
    SELECT CAST(:address AS integer[]) AS address, CAST(:hanzi AS text[]) AS hanzi, CAST(:given AS boolean[]) AS given,
        CAST(:prev_hanzi AS text[]) AS prev_hanzi, CAST(:next_hanzi AS text[]) AS next_hanzi,
        CAST(:prev_pinyin AS text[]) AS prev_pinyin, CAST(:next_pinyin AS text[]) AS next_pinyin
), kept AS NOT MATERIALIZED (
    SELECT * FROM syllables s
    WHERE usable AND speaker_id = :speaker_id AND NOT made AND NOT EXISTS (
        SELECT FROM set_aside a WHERE a.file_id = s.file_id AND a.syllable_id = s.id AND a.version = s.version OFFSET 0
    )
), barred AS (
    SELECT * FROM unnest(CAST(:barred_slots AS integer[]), CAST(:barred_ids AS bigint[])) AS barred (slot, id)
)
SELECT CASE
    WHEN piece.word IS NULL THEN COALESCE({syllable})
    WHEN piece.first = piece.last THEN COALESCE({short_word})
    ELSE COALESCE({long_word})
END
FROM sentence t, unnest(CAST(:firsts AS integer[]), CAST(:lasts AS integer[]), CAST(:words AS text[]))
WITH ORDINALITY AS piece (first, last, word, number)
ORDER BY piece.number
