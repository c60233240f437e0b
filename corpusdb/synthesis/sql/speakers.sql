-- Speakers, the one with most usable speech first. `state` changes with anything that their voice depends on.
SELECT p.id, p.name, p.language, p.f0_median,
    concat_ws(' ', said.count, said.seconds, (SELECT max(id) FROM changes), (SELECT max(id) FROM files)) AS state,
    (SELECT true FROM syllables s WHERE s.speaker_id = p.id AND s.usable ORDER BY s.address LIMIT 1) AS timed
FROM speakers p, LATERAL (
    SELECT sum(count) AS count, sum(CAST(count * duration_mean AS numeric)) AS seconds
    FROM syllable_statistics WHERE speaker_id = p.id
) said
WHERE p.name = :name OR CAST(:name AS text) IS NULL
ORDER BY said.seconds DESC NULLS LAST, p.name
