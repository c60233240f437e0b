-- Some recordings of each key (a run of syllables, joined by spaces): timed syllables that follow one another,
-- or untimed ones that are all that a clip holds. The probe is for the second syllable between its neighbours.
WITH wanted AS (
    SELECT key, string_to_array(key, ' ') AS part, cardinality(string_to_array(key, ' ')) AS size
    FROM unnest(CAST(:keys AS text[])) AS key
), said AS NOT MATERIALIZED (
    SELECT * FROM syllables WHERE speaker_id = :speaker_id
)
SELECT wanted.key, found.* FROM wanted, LATERAL (
    SELECT anchor.file_id, anchor.position, run.ids, run.quality, run.bounded, f.sample_rate,
        coalesce(run.start_sample, run.within_start, 0), coalesce(run.end_sample, run.within_end, f.samples)
    FROM (
        SELECT file_id, position FROM said
        WHERE size = 1 AND hanzi = part[1] AND prev_hanzi = 'sil' AND next_hanzi = 'sil'
        UNION ALL
        SELECT file_id, position FROM said
        WHERE size = 1 AND hanzi = part[1] AND (prev_hanzi = 'sil' AND next_hanzi = 'sil') IS NOT TRUE
        UNION ALL
        SELECT file_id, position - 1 FROM said WHERE size = 2 AND hanzi = part[2] AND prev_hanzi = part[1]
        UNION ALL
        SELECT file_id, position - 1 FROM said
        WHERE size > 2 AND hanzi = part[2] AND prev_hanzi = part[1] AND next_hanzi = part[3]
    ) anchor, LATERAL (
        SELECT array_agg(id ORDER BY position) AS ids, array_agg(hanzi ORDER BY position) AS hanzi,
            min(quality) AS quality, bool_and(usable) AS timed,
            count(*) FILTER (WHERE position = anchor.position AND prev_hanzi = 'sil')
                + count(*) FILTER (WHERE position = anchor.position + size - 1 AND next_hanzi = 'sil') AS bounded,
            min(start_sample) AS start_sample, max(end_sample) AS end_sample,
            min(within_start) AS within_start, max(within_end) AS within_end
        FROM said s WHERE s.file_id = anchor.file_id AND s.position BETWEEN anchor.position AND anchor.position + size - 1
    ) run, LATERAL (SELECT * FROM files WHERE id = anchor.file_id LIMIT 1) f
    WHERE run.hanzi = part AND (run.timed OR run.start_sample IS NULL AND NOT EXISTS (
        SELECT FROM syllables s
        WHERE s.file_id = anchor.file_id AND s.position IN (anchor.position - 1, anchor.position + size)
            AND (run.within_start IS NULL OR s.within_start < run.within_end AND s.within_end > run.within_start)
    ) AND NOT EXISTS (
        SELECT FROM findings n
        WHERE n.file_id = anchor.file_id AND n.syllable_id = ANY(run.ids) AND severity = 'error' AND dismissed IS NULL
    ) AND coalesce(run.within_start, 0) < least(run.within_end, f.samples))
    LIMIT 24
) found
