SELECT coalesce(step.status, 'open'), step.assignee, count(*)
FROM files file
LEFT JOIN (
    SELECT DISTINCT ON (file_id) file_id, status, assignee FROM review_steps ORDER BY file_id DESC, id DESC
) step ON step.file_id = file.id
WHERE NOT file.made
GROUP BY 1, 2
