-- Whether the reader's login has been recorded, and we may read the record. This fails for nobody.
SELECT has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
FROM pg_namespace n
JOIN pg_class c ON c.relnamespace = n.oid AND c.relname = 'login'
WHERE n.nspname = 'corpusdb_reader'
