-- What a new store is given.  Its version is that of its extension.

CREATE SCHEMA lshensemble;
CREATE SCHEMA lshensemble_store;
CREATE EXTENSION lshensemble SCHEMA lshensemble;

-- The folder that the store was last seen in.
CREATE TABLE lshensemble_store.home AS SELECT '' AS folder;
