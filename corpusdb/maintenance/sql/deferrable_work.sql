-- How to drop, and make again, each plain index and foreign key. Making them once after a load is far
-- quicker than keeping them up row by row, and lets the tables be loaded in any order.
SELECT format('DROP INDEX %s', CAST(indexrelid AS regclass)), pg_get_indexdef(indexrelid)
FROM pg_index
JOIN pg_class ON pg_class.oid = indrelid
WHERE relnamespace = to_regnamespace('corpusdb') AND relkind = 'r' AND NOT relispartition AND NOT indisunique
    AND NOT indisexclusion
UNION ALL
SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', CAST(conrelid AS regclass), conname),
    format('ALTER TABLE %s ADD CONSTRAINT %I %s', CAST(conrelid AS regclass), conname, pg_get_constraintdef(oid))
FROM pg_constraint
WHERE connamespace = to_regnamespace('corpusdb') AND contype = 'f' AND conparentid = 0
