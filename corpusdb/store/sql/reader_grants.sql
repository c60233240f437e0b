-- Let the recorded role, and no other corpus's, read the views.
DO $$
DECLARE
    reader text := (SELECT role FROM corpusdb_reader.login);
    former text;
BEGIN
    REVOKE ALL ON SCHEMA corpus, corpusdb FROM PUBLIC;
    FOR former IN
        SELECT DISTINCT r.rolname FROM pg_namespace n, aclexplode(n.nspacl) a, pg_roles r
        WHERE n.nspname = 'corpus' AND r.oid = a.grantee AND r.rolname <> reader
            AND r.rolname ~ '^corpusdb_reader_[0-9]+_[0-9a-f]{8}$'
    LOOP
        EXECUTE format('REVOKE ALL ON ALL TABLES IN SCHEMA corpus FROM %I', former);
        EXECUTE format('REVOKE ALL ON SCHEMA corpus FROM %I', former);
    END LOOP;

    EXECUTE format('GRANT CONNECT ON DATABASE %I TO %I', current_database(), reader);
    EXECUTE format('GRANT USAGE ON SCHEMA corpus TO %I', reader);
    EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA corpus TO %I', reader);
    EXECUTE format('GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA corpus TO %I', reader);
    -- A grant that is not ours to make only warns.
    IF NOT has_schema_privilege(reader, 'corpus', 'USAGE')
        OR NOT has_database_privilege(reader, current_database(), 'CONNECT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'only the owner may grant access';
    END IF;

    -- Conveniences for other programs. A session can undo them; it cannot undo the lack of privileges.
    EXECUTE format('ALTER ROLE %I SET search_path = corpus', reader);
    EXECUTE format('ALTER ROLE %I SET default_transaction_read_only = on', reader);
    EXECUTE format('ALTER ROLE %I SET jit = off', reader);
    IF has_parameter_privilege('temp_file_limit', 'SET') THEN
        EXECUTE format('ALTER ROLE %I SET temp_file_limit = %L', reader, '4GB');
    END IF;

    -- A privilege cannot be taken from one member of PUBLIC, so it goes only if nothing else lives here.
    IF NOT EXISTS (
        SELECT FROM pg_namespace n
        WHERE n.nspname !~ '^(pg_.*|information_schema|corpus|corpusdb|corpusdb_reader)$'
            AND (n.nspname <> 'public' OR EXISTS (
                SELECT FROM pg_depend WHERE refclassid = n.tableoid AND refobjid = n.oid))
    ) THEN
        EXECUTE format('REVOKE TEMPORARY ON DATABASE %I FROM PUBLIC', current_database());
    END IF;
END
$$
