-- Add to or take from one file's counts. A posting that reaches zero goes.
MERGE INTO postings
USING unnest(CAST(:term_ids AS integer[]), CAST(:deltas AS integer[])) AS changed (term_id, delta)
ON postings.term_id = changed.term_id AND postings.file_id = :file_id
WHEN MATCHED AND occurrences + delta <= 0 THEN DELETE
WHEN MATCHED THEN UPDATE SET occurrences = occurrences + delta
WHEN NOT MATCHED AND delta > 0 THEN
    INSERT (term_id, file_id, occurrences) VALUES (changed.term_id, :file_id, delta)
