-- The syllables in some ranges of positions, in order. OFFSET makes each range one index scan.
SELECT s.*
FROM unnest(%(files)s::integer[], %(firsts)s::integer[], %(lasts)s::integer[])
    WITH ORDINALITY wanted (file_id, first_position, last_position, number),
LATERAL (
    SELECT file_id, position, id, version, speaker_id, start_s, end_s, hanzi, pinyin, punctuation
    FROM corpus.syllables s
    WHERE s.file_id = wanted.file_id AND s.position BETWEEN wanted.first_position AND wanted.last_position
    OFFSET 0
) s
ORDER BY wanted.number, s.position
