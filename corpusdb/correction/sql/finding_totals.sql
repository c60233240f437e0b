SELECT count(*) FILTER (WHERE dismissed IS NULL AND severity = 'error'),
    count(*) FILTER (WHERE dismissed IS NULL AND severity = 'warning'),
    count(dismissed)
FROM findings
