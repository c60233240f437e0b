-- The files in which each word's syllables follow one another, however the annotation divides them into words.
-- A run is the hanzi of two or more syllables, with spaces between.
SELECT 'word' AS kind, replace(run, ' ', '') AS term, array_agg(DISTINCT first.file_id) AS files
FROM unnest(CAST(:runs AS text[])) AS run,
LATERAL string_to_array(run, ' ') AS wanted
JOIN syllables AS first ON first.hanzi = wanted[1] AND first.next_hanzi = wanted[2]
WHERE NOT first.made
  AND first.speaker_id = coalesce(CAST(:speaker AS integer), first.speaker_id)
  AND (cardinality(wanted) = 2 OR wanted = ARRAY(
        SELECT hanzi FROM syllables
        WHERE file_id = first.file_id AND speaker_id = first.speaker_id
          AND position BETWEEN first.position AND first.position + cardinality(wanted) - 1
        ORDER BY position
  ))
GROUP BY run
