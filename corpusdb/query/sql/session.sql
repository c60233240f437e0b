-- How a user's query is run, whatever defaults the role has been given.
SELECT pg_catalog.set_config(name, setting, false)
FROM (VALUES
    ('search_path', 'corpus'), ('jit', 'off'), ('statement_timeout', %(timeout)s),
    ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('extra_float_digits', '1'),
    -- Ends the query if we are killed. A server on Windows cannot do that.
    ('client_connection_check_interval', CASE WHEN version() ~* 'windows|mingw|visual' THEN '0' ELSE '1000' END)
) settings (name, setting)
