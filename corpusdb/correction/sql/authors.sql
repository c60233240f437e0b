SELECT author, count(*), max(at) FROM changes WHERE kind <> ALL(:automatic) GROUP BY author
