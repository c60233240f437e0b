-- The last statement of its transaction. Every row is locked, in order, stale already or not: a refresh then
-- either waits for this transaction and counts its syllables, or has finished and is marked as due again.
UPDATE speakers SET statistics_stale = true
WHERE id IN (SELECT id FROM speakers WHERE id = ANY(CAST(:ids AS integer[])) ORDER BY id FOR NO KEY UPDATE)
