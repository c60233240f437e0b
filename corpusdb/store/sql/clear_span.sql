-- Drop a span's words and findings, and those of its syllables that are about to be written anew.
WITH dropped_words AS (
    DELETE FROM words WHERE file_id = :file_id AND first_syllable BETWEEN :first AND :last
), dropped_findings AS (
    DELETE FROM findings WHERE file_id = :file_id AND syllable_id = ANY(CAST(:all_ids AS bigint[]))
)
DELETE FROM syllables WHERE file_id = :file_id AND id = ANY(CAST(:stale_ids AS bigint[]))
