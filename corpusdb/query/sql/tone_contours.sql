-- The quartiles of each tone's pitch at each point of the contour, in semitones above the speaker's median.
-- Quartiles, since a tracker's octave errors would drag a mean.
SELECT s.tone, point, count(*) AS syllables,
    percentile_cont(ARRAY[0.25, 0.5, 0.75]) WITHIN GROUP (ORDER BY corpus.semitones(hertz, p.f0_median)) AS quartiles
FROM syllables s
JOIN speakers p ON p.id = s.speaker_id
CROSS JOIN unnest(s.f0_contour) WITH ORDINALITY contour (hertz, point)
WHERE s.usable AND NOT s.made AND s.tone IS NOT NULL AND p.f0_median IS NOT NULL
    AND s.speaker_id = coalesce(CAST(:speaker AS integer), s.speaker_id)
GROUP BY 1, 2
ORDER BY 1, 2
