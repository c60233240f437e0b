-- One row a hit.
SELECT f.name AS file, h.start_s, h.end_s,
    (SELECT string_agg(coalesce(s.hanzi, s.pinyin), ' ' ORDER BY s.position) FROM syllables s
        WHERE s.file_id = h.file_id AND s.position BETWEEN h.first_position AND h.last_position) AS match,
    h.file_id, h.first_position, h.last_position
FROM hits h JOIN files f ON f.id = h.file_id
ORDER BY f.name COLLATE "C", h.file_id, h.first_position
