"""The gradebook's tables: the statements that make each version from the one before.

A released version is never changed; a new one is added.
"""

_APPEND_ONLY = "BEGIN SELECT RAISE(ABORT, 'the log of decisions is append-only'); END"

VERSIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE readings (
            file_hash TEXT NOT NULL,
            reader TEXT NOT NULL,
            document BLOB NOT NULL,
            PRIMARY KEY (file_hash, reader)
        )""",
    ),
    (
        # What was handed in.
        "CREATE TABLE files (hash TEXT PRIMARY KEY, data BLOB NOT NULL)",
        """CREATE TABLE assignments (
            key TEXT PRIMARY KEY,
            rubric TEXT NOT NULL,
            ocr TEXT NOT NULL,
            grader TEXT NOT NULL,
            setting TEXT NOT NULL
        )""",
        """CREATE TABLE submissions (
            assignment TEXT NOT NULL REFERENCES assignments,
            student TEXT NOT NULL,
            handed_in TEXT NOT NULL,
            PRIMARY KEY (assignment, student)
        )""",
        # What people decided.
        """CREATE TABLE decisions (
            number INTEGER PRIMARY KEY,
            assignment TEXT NOT NULL REFERENCES assignments,
            student TEXT NOT NULL,
            kind TEXT NOT NULL,
            i INTEGER,
            j INTEGER,
            value TEXT NOT NULL,
            why TEXT NOT NULL,
            target INTEGER REFERENCES decisions,
            who TEXT NOT NULL,
            at TEXT NOT NULL,
            file_hashes TEXT NOT NULL,
            rubric_hash TEXT NOT NULL,
            machine_read TEXT,
            before TEXT NOT NULL,
            after TEXT NOT NULL,
            score_before REAL,
            score_after REAL
        )""",
        "CREATE INDEX decisions_by_student ON decisions (assignment, student)",
        f"CREATE TRIGGER decisions_never_change BEFORE UPDATE ON decisions {_APPEND_ONLY}",
        f"CREATE TRIGGER decisions_never_go BEFORE DELETE ON decisions {_APPEND_ONLY}",
        f"""CREATE TRIGGER decisions_are_never_replaced BEFORE INSERT ON decisions
            WHEN NEW.number IN (SELECT number FROM decisions) {_APPEND_ONLY}""",
        # What follows from the two, for the assignment that the folder shows. It can all be made again.
        """CREATE TABLE results (
            student TEXT PRIMARY KEY,
            basis TEXT NOT NULL,
            summary TEXT NOT NULL,
            entry TEXT NOT NULL
        )""",
        """CREATE TABLE pages (
            name TEXT PRIMARY KEY,
            student TEXT,
            up_to_date INTEGER NOT NULL
        )""",
        "CREATE INDEX pages_by_student ON pages (student)",
        "CREATE TABLE folder (assignment TEXT NOT NULL REFERENCES assignments, up_to_date INTEGER NOT NULL)",
    ),
)
