-- How many files hold each term.
SELECT t.kind, t.term, held.files
FROM (SELECT term_id, count(*) AS files FROM postings GROUP BY term_id) held
JOIN terms t ON t.id = held.term_id
