-- The recorded role, if it exists and was made for this very database, and whether it may read every view.
SELECT l.role, l.password,
    has_database_privilege(r.oid, d.oid, 'CONNECT') AND has_schema_privilege(r.oid, 'corpus', 'USAGE') AND (
        SELECT bool_and(has_table_privilege(r.oid, c.oid, 'SELECT')) FROM pg_class c
        WHERE c.relnamespace = to_regnamespace('corpus') AND c.relkind = 'v'
    )
FROM corpusdb_reader.login l
JOIN pg_roles r ON r.rolname = l.role
JOIN pg_database d ON d.datname = current_database() AND starts_with(l.role, 'corpusdb_reader_' || d.oid || '_')
