-- People's changes to some syllables of a file, other than those that an update has overwritten already.
-- A deletion counts as a change to the syllable before it, and id 0 stands for the start of the file.
WITH steps AS MATERIALIZED (
    SELECT step.*, change.kind, change.author
    FROM change_steps step JOIN changes change ON change.id = step.change_id
    WHERE step.file_id = :file_id AND change.kind <> :align
), changed AS MATERIALIZED (
    SELECT steps.id AS step_id, change_id, kind, author, syllable.id
    FROM steps, LATERAL (
        SELECT CAST(label ->> 'id' AS bigint) FROM (
            SELECT label - 'line' FROM jsonb_array_elements(steps.after) AS label
            EXCEPT
            SELECT label - 'line' FROM jsonb_array_elements(steps.before) AS label
        ) AS differing (label)
        UNION
        SELECT coalesce(anchor, 0) WHERE jsonb_array_length(steps.after) < jsonb_array_length(steps.before)
    ) AS syllable (id)
    WHERE syllable.id = ANY(CAST(:ids AS bigint[]))
)
SELECT count(DISTINCT change_id), string_agg(DISTINCT author, ', ')
FROM changed correction
WHERE kind <> :update AND NOT EXISTS (
    SELECT FROM changed later
    WHERE later.kind = :update AND later.id = correction.id AND later.step_id > correction.step_id
)
