-- The files in which one speaker says each term. Postings cannot tell, as a file may hold several speakers.
SELECT kind, term, array_agg(DISTINCT file_id) AS files
FROM unnest(CAST(:kinds AS text[]), CAST(:terms AS text[])) AS wanted (kind, term),
LATERAL (
    SELECT file_id, speaker_id FROM words WHERE kind = 'word' AND text = term
    UNION ALL
    SELECT file_id, speaker_id FROM syllables WHERE kind = 'pinyin' AND pinyin = term AND NOT made
    UNION ALL
    SELECT file_id, speaker_id FROM syllables WHERE kind = 'char' AND hanzi IN (term, term || '儿') AND NOT made
    UNION ALL
    SELECT file_id, speaker_id FROM syllables WHERE kind = 'char' AND term = '儿' AND hanzi LIKE '_儿' AND NOT made
) AS said
WHERE speaker_id = :speaker
GROUP BY kind, term
