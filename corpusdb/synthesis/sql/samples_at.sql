-- The samples at some places, each with its index among them.
SELECT CAST(place.number - 1 AS integer), sample.*
FROM unnest(CAST(:files AS integer[]), CAST(:positions AS integer[])) WITH ORDINALITY place (file_id, position, number),
LATERAL (SELECT * FROM {samples} s WHERE s.file_id = place.file_id AND s.position = place.position LIMIT 1) sample
