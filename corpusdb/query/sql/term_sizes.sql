-- Each known term's id, and how many files hold it. Counting stops once it is plainly not rare.
SELECT t.kind, t.term, t.id,
    (SELECT count(*) FROM (SELECT FROM postings p WHERE p.term_id = t.id LIMIT :enough) some_postings) AS files
FROM unnest(CAST(:kinds AS text[]), CAST(:terms AS text[])) wanted (kind, term)
JOIN terms t USING (kind, term)
