-- Recount one speaker's syllables, and take their median pitch.
WITH said AS MATERIALIZED (
    SELECT pinyin, (end_sample - start_sample) / CAST(sample_rate AS real) AS duration,
        energy, f0_mean, f0_min, f0_max
    FROM syllables
    WHERE speaker_id = :speaker_id AND usable AND NOT made AND pinyin IS NOT NULL
), counted AS (
    INSERT INTO syllable_statistics
        (speaker_id, pinyin, count, duration_mean, duration_sd, energy_mean, f0_mean, f0_min, f0_max)
    SELECT :speaker_id, pinyin, count(*), avg(duration), stddev_samp(duration),
        avg(energy), avg(f0_mean), avg(f0_min), avg(f0_max)
    FROM said GROUP BY pinyin
)
UPDATE speakers
SET statistics_stale = false,
    f0_median = (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY f0_mean) FROM said)
WHERE id = :speaker_id
