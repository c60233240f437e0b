-- The syllables in some ranges of positions. OFFSET makes each range one index scan.
SELECT s.* FROM unnest(CAST(:files AS integer[]), CAST(:firsts AS integer[]), CAST(:lasts AS integer[]))
    wanted (file_id, first_position, last_position),
LATERAL (
    SELECT file_id, position, id, version, speaker_id, start_s, end_s, hanzi, pinyin, punctuation
    FROM corpus.syllables s
    WHERE s.file_id = wanted.file_id AND s.position BETWEEN wanted.first_position AND wanted.last_position
    OFFSET 0
) s
