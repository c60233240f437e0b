    -- A match that lies inside another is left out.
    SELECT DISTINCT ON (file_id, last_position) * FROM (
        SELECT *, max(last_position) OVER (PARTITION BY file_id ORDER BY first_position) AS reached FROM matches
    ) m
    WHERE last_position = reached
    ORDER BY file_id, last_position, first_position
