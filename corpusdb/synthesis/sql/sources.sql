-- For each stretch of audio, its file and its frames of the pitch track.
SELECT f.id, f.name, f.speaker_id, f.language, f.made, f.audio, f.sample_rate, f.channels, f.sample_width, f.samples,
    (SELECT substring(hertz FROM wanted.first * 4 + 1 FOR wanted.frames * 4) FROM pitch_tracks WHERE file_id = f.id)
FROM unnest(CAST(:files AS integer[]), CAST(:firsts AS integer[]), CAST(:frames AS integer[]))
WITH ORDINALITY AS wanted (file_id, first, frames, number),
LATERAL (SELECT * FROM files WHERE id = wanted.file_id LIMIT 1) f
ORDER BY wanted.number
