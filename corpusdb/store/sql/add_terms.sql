-- In sorted order, so that two writers who bring the same new terms cannot deadlock.
INSERT INTO terms (kind, term)
SELECT kind, term
FROM unnest(CAST(:kinds AS text[]), CAST(:terms AS text[])) AS new (kind, term)
WHERE NOT EXISTS (SELECT FROM terms WHERE terms.term = new.term AND terms.kind = new.kind)
ORDER BY kind, term
ON CONFLICT DO NOTHING
