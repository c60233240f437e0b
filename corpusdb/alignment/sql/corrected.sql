-- The syllables of a file that a person has changed here. A step also holds the unchanged ones between those.
SELECT DISTINCT CAST(label->>'id' AS bigint)
FROM change_steps step
JOIN changes change ON change.id = step.change_id
CROSS JOIN jsonb_array_elements(step.after) label
WHERE step.file_id = :file_id
    AND change.kind <> ALL(:automatic)
    AND label NOT IN (SELECT jsonb_array_elements(step.before))
