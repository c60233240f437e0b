-- In sorted order, so that two importers who bring the same new speakers cannot deadlock.
INSERT INTO speakers (name, language)
SELECT name, language
FROM unnest(CAST(:names AS text[]), CAST(:languages AS text[])) AS new (name, language)
WHERE NOT EXISTS (SELECT FROM speakers WHERE speakers.name = new.name)
ORDER BY name
ON CONFLICT DO NOTHING
