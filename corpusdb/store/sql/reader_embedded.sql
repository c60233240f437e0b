-- The embedded server is ours alone, so PUBLIC also loses the other database, and the functions with which
-- a reader could store data or hold the locks that writers wait for.
DO $$
DECLARE
    signature regprocedure;
BEGIN
    REVOKE ALL ON DATABASE template1 FROM PUBLIC;
    REVOKE ALL ON SCHEMA public FROM PUBLIC;
    FOR signature IN
        SELECT oid FROM pg_proc
        WHERE proname ~ '^(pg_(try_)?advisory_.*|lo_(creat|create|from_bytea)|pg_logical_emit_message)$'
    LOOP
        EXECUTE format('REVOKE ALL ON FUNCTION %s FROM PUBLIC', signature);
    END LOOP;
END
$$
