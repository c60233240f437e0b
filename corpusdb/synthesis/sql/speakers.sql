-- Speakers, the one with most usable speech first. `state` changes with each import, alignment and edit.
SELECT p.id, p.name, p.language, p.f0_median,
    concat_ws(' ', p.xmin, (SELECT max(id) FROM changes), (SELECT max(id) FROM files)) AS state,
    (SELECT true FROM syllables s WHERE s.speaker_id = p.id AND s.usable ORDER BY s.address LIMIT 1) AS timed
FROM speakers p
WHERE p.name = :name OR CAST(:name AS text) IS NULL
ORDER BY CASE WHEN CAST(:name AS text) IS NULL THEN coalesce(
    (SELECT sum(count * duration_mean) FROM syllable_statistics WHERE speaker_id = p.id), 0
) END DESC, p.name
