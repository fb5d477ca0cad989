-- The public key of the bus that signed everything here. One row.
CREATE TABLE bus (
    one INTEGER PRIMARY KEY CHECK (one = 1),
    public_key TEXT NOT NULL
) STRICT;

-- A sealed table can be read, but its log never grows again.
CREATE TABLE tables (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    sealed INTEGER NOT NULL DEFAULT FALSE
) STRICT;

-- `line` is the entry as it stands in a transcript, and `start` the bytes in the lines before it.
CREATE TABLE entries (
    table_number INTEGER NOT NULL REFERENCES tables ON DELETE CASCADE,
    seq INTEGER NOT NULL,
    time INTEGER NOT NULL,
    start INTEGER NOT NULL,
    line TEXT NOT NULL,
    PRIMARY KEY (table_number, seq)
) STRICT;

CREATE TABLE snapshots (
    table_number INTEGER PRIMARY KEY REFERENCES tables ON DELETE CASCADE,
    seq INTEGER NOT NULL,
    state BLOB NOT NULL
) STRICT;
