-- The public key of the bus that signed everything here. One row.
CREATE TABLE bus (
    one BIGINT PRIMARY KEY CHECK (one = 1),
    public_key TEXT NOT NULL
);

-- A sealed table can be read, but its log never grows again.
CREATE TABLE tables (
    number BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    sealed BOOLEAN NOT NULL DEFAULT FALSE
);

-- `line` is the entry as it stands in a transcript, and `start` the bytes in the lines before it.
CREATE TABLE entries (
    table_number BIGINT NOT NULL REFERENCES tables ON DELETE CASCADE,
    seq BIGINT NOT NULL,
    time BIGINT NOT NULL,
    start BIGINT NOT NULL,
    line TEXT NOT NULL,
    PRIMARY KEY (table_number, seq)
);

CREATE TABLE snapshots (
    table_number BIGINT PRIMARY KEY REFERENCES tables ON DELETE CASCADE,
    seq BIGINT NOT NULL,
    state BYTEA NOT NULL
);

-- Which node runs a table, or is the Salesman. A claim holds while the advisory lock `node` is held,
-- so none outlives a restart of the database.
CREATE UNLOGGED TABLE claims (
    job TEXT PRIMARY KEY,
    node BIGINT NOT NULL,
    address TEXT NOT NULL
);
