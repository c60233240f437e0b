-- A short interval in the window begins near it. The few long ones have an index of their own, on this length.
SELECT tier, start_sample, end_sample, label FROM intervals
WHERE file_id = :file_id AND end_sample - start_sample <= 65536
    AND start_sample BETWEEN CAST(:first AS bigint) - 65536 AND :last AND end_sample >= :first
UNION ALL
SELECT tier, start_sample, end_sample, label FROM intervals
WHERE file_id = :file_id AND end_sample - start_sample > 65536 AND end_sample >= :first AND start_sample <= :last
ORDER BY start_sample
LIMIT :most
