-- One of these words that names a function with side effects or borrowed privileges, if any does.
-- A function of another application is out of reach unless the query names its schema too.
SELECT min(p.proname)
FROM pg_proc p
JOIN pg_namespace n ON n.oid = p.pronamespace
WHERE p.proname = ANY(CAST(:words AS name[]))
    AND (p.provolatile = 'v' OR p.prosecdef)
    AND NOT CAST('internal' AS regtype) = ANY(p.proargtypes)
    AND (n.nspname IN ('pg_catalog', 'corpus') OR lower(n.nspname) = ANY(CAST(:words AS text[])))
