-- An empty record of the reader's login. It describes the server and not the corpus, so no migration makes it
-- and a backup need not hold it.
CREATE SCHEMA IF NOT EXISTS corpusdb_reader;
CREATE TABLE IF NOT EXISTS corpusdb_reader.login (role text PRIMARY KEY, password text NOT NULL);
REVOKE ALL ON SCHEMA corpusdb_reader FROM PUBLIC;
REVOKE ALL ON corpusdb_reader.login FROM PUBLIC;
DELETE FROM corpusdb_reader.login;
