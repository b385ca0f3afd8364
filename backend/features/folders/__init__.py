"""A firm's folder of files: loading it into a new database, and watching it for figures."""
