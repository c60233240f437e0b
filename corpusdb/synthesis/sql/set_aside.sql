-- Mark samples at their present versions. Any that have gone meanwhile are passed over.
INSERT INTO set_aside (file_id, syllable_id, version)
SELECT s.file_id, s.id, s.version
FROM unnest(CAST(:files AS integer[]), CAST(:ids AS bigint[])) AS mark (file_id, id)
JOIN syllables s USING (file_id, id)
ON CONFLICT (file_id, syllable_id) DO UPDATE SET version = excluded.version
