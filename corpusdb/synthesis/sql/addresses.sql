-- Each toned syllable that a speaker has a sample of, by one step down the index for each.
WITH RECURSIVE said AS (
    (SELECT address, pinyin FROM syllables WHERE usable AND speaker_id = :speaker_id AND address > 0 AND NOT made
     ORDER BY address LIMIT 1)
    UNION ALL
    SELECT next.* FROM said, LATERAL (
        SELECT address, pinyin FROM syllables
        WHERE usable AND speaker_id = :speaker_id AND address > said.address AND NOT made
        ORDER BY address LIMIT 1
    ) next
)
SELECT pinyin FROM said
