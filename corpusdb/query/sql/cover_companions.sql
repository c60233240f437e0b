-- Each term's companion set: the files that hold it.
SELECT terms.kind, terms.term, array_agg(postings.file_id) AS files
FROM unnest(CAST(:kinds AS text[]), CAST(:terms AS text[])) AS wanted (kind, term)
JOIN terms USING (kind, term)
JOIN postings ON postings.term_id = terms.id
GROUP BY terms.id
