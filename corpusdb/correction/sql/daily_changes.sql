-- Days are counted from :since, which is the caller's midnight, whatever the server's time zone.
SELECT CAST(floor(extract(epoch FROM at - :since) / 86400) AS integer), count(*)
FROM changes
WHERE at >= :since AND kind <> ALL(:automatic)
GROUP BY 1
