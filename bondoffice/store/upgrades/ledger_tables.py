"""The tables of book format 4: holders and the ledger. Sums are kopecks, and days are `date.toordinal()`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

# `entry` is the history entry that recorded the fact, and so says who and when.
_TABLES = {
    "holders": "id INTEGER PRIMARY KEY",
    "holder_details": """id INTEGER PRIMARY KEY, holder_id INT NOT NULL REFERENCES holders, digest INT NOT NULL,
        name_key TEXT, name TEXT, inn TEXT, kpp TEXT, account TEXT, bic TEXT, bank TEXT, corr_account TEXT,
        tax_status TEXT, address TEXT, depo_account TEXT, payee TEXT, payee_inn TEXT,
        tax_rate TEXT, type_c INT, own INT, qualified INT, document TEXT, birth_date TEXT, citizenship TEXT,
        document_key TEXT, entry INT""",
    # These three name details and not the holder, so that they follow a merge or a split.
    "particulars": """id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details, data TEXT NOT NULL,
        document_key TEXT, entry INT""",
    "openings": """id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details, year INT NOT NULL,
        income INT NOT NULL, tax INT NOT NULL, entry INT""",
    "different_people": """one INT NOT NULL REFERENCES holder_details, other INT NOT NULL REFERENCES holder_details,
        entry INT""",
    "list_lines": """set_id INT REFERENCES holder_sets, position INT, details_id INT NOT NULL REFERENCES holder_details,
        quantity INT NOT NULL, PRIMARY KEY (set_id, position)""",
    "payees": """id INTEGER PRIMARY KEY,
        name TEXT, inn TEXT, kpp TEXT, account TEXT, bic TEXT, bank TEXT, corr_account TEXT""",
    "texts": "id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE",
    "obligations": """id INTEGER PRIMARY KEY, issue_id INT NOT NULL REFERENCES issues, key TEXT NOT NULL, summary TEXT,
        UNIQUE (issue_id, key)""",
    "registers": """id INTEGER PRIMARY KEY, obligation_id INT NOT NULL REFERENCES obligations, kind TEXT NOT NULL,
        already_paid INT NOT NULL, pay_on INT NOT NULL, lines INT NOT NULL, gross INT NOT NULL,
        personal_tax INT NOT NULL, company_tax INT NOT NULL, user TEXT, approved_at TEXT, frozen TEXT NOT NULL""",
    "entitlements": """register_id INT REFERENCES registers, position INT,
        details_id INT NOT NULL REFERENCES holder_details, quantity INT, income INT, principal INT, tax INT,
        rule_id INT REFERENCES texts, prior_income INT, prior_tax INT, year INT, in_year INT,
        PRIMARY KEY (register_id, position)""",
    "batches": "id INTEGER PRIMARY KEY, uid TEXT NOT NULL UNIQUE, day INT NOT NULL, our_account TEXT, entry INT",
    "orders": """id INTEGER PRIMARY KEY, batch_id INT NOT NULL REFERENCES batches,
        obligation_id INT NOT NULL REFERENCES obligations, number INT, payee_id INT NOT NULL REFERENCES payees,
        amount INT NOT NULL, tax_kind TEXT, quantity INT, tax INT, wording_id INT REFERENCES texts""",
    "order_parts": """order_id INT REFERENCES orders, details_id INT REFERENCES holder_details, amount INT NOT NULL,
        PRIMARY KEY (order_id, details_id)""",
    "hand_marks": """id INTEGER PRIMARY KEY, order_id INT NOT NULL REFERENCES orders, kind TEXT NOT NULL,
        day INT NOT NULL, amount INT NOT NULL, note TEXT, entry INT""",
    "settlements": """id INTEGER PRIMARY KEY, obligation_id INT NOT NULL REFERENCES obligations,
        details_id INT NOT NULL REFERENCES holder_details, kind TEXT NOT NULL, day INT NOT NULL, amount INT NOT NULL,
        note TEXT, pair INT, entry INT""",
    "money_in": """id INTEGER PRIMARY KEY, obligation_id INT NOT NULL REFERENCES obligations, day INT NOT NULL,
        amount INT NOT NULL, entry INT""",
    "flags": """id INTEGER PRIMARY KEY, obligation_id INT NOT NULL REFERENCES obligations,
        details_id INT NOT NULL REFERENCES holder_details, kind TEXT NOT NULL, note TEXT, entry INT""",
    "account_changes": """id INTEGER PRIMARY KEY, details_id INT NOT NULL REFERENCES holder_details,
        obligation_id INT REFERENCES obligations, payee_id INT NOT NULL REFERENCES payees, entry INT""",
    "statements": "id INTEGER PRIMARY KEY, account TEXT NOT NULL, first INT, last INT, source TEXT, entry INT",
    "bank_lines": """id INTEGER PRIMARY KEY, statement_id INT NOT NULL REFERENCES statements, day INT NOT NULL,
        debit INT NOT NULL, amount INT NOT NULL, number TEXT, party_id INT NOT NULL REFERENCES payees, purpose TEXT,
        in_part INT, fingerprint INT NOT NULL""",
    "matches": """id INTEGER PRIMARY KEY, line_id INT NOT NULL REFERENCES bank_lines, verdict TEXT NOT NULL,
        order_id INT REFERENCES orders, settlement_id INT REFERENCES settlements, money_in_id INT REFERENCES money_in,
        made INT, note TEXT""",
    "odd_lines": "line_id INTEGER PRIMARY KEY REFERENCES bank_lines",  # ever unmatched, or a second debit
    "reversals": "fact TEXT, fact_id INT, reason TEXT NOT NULL, entry INT, PRIMARY KEY (fact, fact_id)",
    "upgrade_doubts": "id INTEGER PRIMARY KEY, obligation_id INT REFERENCES obligations, message TEXT, details TEXT",
}
_CLUSTERED = ("list_lines", "entitlements", "order_parts", "reversals")
_REVERSIBLE = ("registers", "hand_marks", "settlements", "money_in", "flags", "matches", "upgrade_doubts", "openings")
_INDEXES = (
    "holder_details (holder_id)",
    "holder_details (digest)",
    "holder_details (inn)",
    "holder_details (name_key)",
    "holder_details (document_key) WHERE document_key != ''",
    "particulars (details_id)",
    "payees (account)",
    "obligations (id) WHERE summary IS NULL",
    "registers (obligation_id)",
    "entitlements (details_id)",
    "orders (obligation_id)",
    "orders (batch_id)",
    "hand_marks (order_id)",
    "hand_marks (kind) WHERE kind != 'paid'",
    "settlements (obligation_id)",
    "bank_lines (day)",
    "matches (line_id)",
    "matches (order_id) WHERE order_id IS NOT NULL",
    "matches (verdict) WHERE verdict = 'returned'",
    "matches (settlement_id) WHERE settlement_id IS NOT NULL",
    "matches (money_in_id) WHERE money_in_id IS NOT NULL",
)
# An obligation's summary is only a copy, and details move when holders are merged or split.
_EDITED = ("holders", "obligations", "holder_details")
GUARDS = 2 * (len(_TABLES) - len(_EDITED)) + 1


def create(db: "Database") -> None:
    for name, columns in _TABLES.items():
        db.execute(f"CREATE TABLE {name} ({columns}) STRICT{', WITHOUT ROWID' if name in _CLUSTERED else ''}")
        for verb in () if name in _EDITED else ("UPDATE", "DELETE"):
            db.execute(
                f"CREATE TRIGGER {name}_no_{verb.lower()} BEFORE {verb} ON {name} "
                f"BEGIN SELECT RAISE(ABORT, '{name} is append-only'); END"
            )
    db.execute(
        "CREATE TRIGGER holder_details_fixed BEFORE UPDATE ON holder_details WHEN new.holder_id = old.holder_id "
        "BEGIN SELECT RAISE(ABORT, 'details are only moved between holders'); END"
    )
    for name in _REVERSIBLE:
        db.execute(
            f"CREATE VIEW live_{name} AS SELECT * FROM {name} f "
            f"WHERE NOT EXISTS (SELECT 1 FROM reversals WHERE fact = '{name}' AND fact_id = f.id)"
        )
    for number, index in enumerate(_INDEXES, 1):
        db.execute(f"CREATE INDEX ledger_{number} ON {index}")
