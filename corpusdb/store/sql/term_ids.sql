SELECT kind, term, id
FROM unnest(CAST(:kinds AS text[]), CAST(:terms AS text[])) AS wanted (kind, term)
JOIN terms USING (kind, term)
