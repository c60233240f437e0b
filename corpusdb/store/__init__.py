"""Where a corpus is kept: tables, connections, the embedded server and blobs."""
