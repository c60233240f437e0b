-- The corpus's tables and their stored columns, whatever its revision.
SELECT CAST(relname AS text), ARRAY(
    SELECT CAST(attname AS text) FROM pg_attribute
    WHERE attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    ORDER BY attnum
)
FROM pg_class
WHERE relnamespace = to_regnamespace('corpusdb') AND relkind IN ('r', 'p') AND NOT relispartition
    AND relname <> 'alembic_version'
ORDER BY relname
