-- How many connections of other corpusdb programs the database has. Those that wait to upgrade it have
-- another name.
SELECT count(*) FROM pg_stat_activity
WHERE datname = current_database() AND application_name = 'corpusdb' AND pid <> pg_backend_pid()
