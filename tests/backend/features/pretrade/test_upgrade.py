"""Orders and counts that were stored as rows, under schema 0005, are all there in the journal."""

from contextlib import closing

from msgspec import structs
from sqlalchemy import text, true

from backend.db import installation
from backend.db.database import Database
from backend.features.pretrade import store
from backend.features.pretrade.journal import Journal
from backend.wiring import create_backend
from domain.pretrade.orders import Terms

SCOPE = "'FESX\x1fA\x1fNOVLO\x1f\x1f', 'NOVLO', 'FESX', 'A', '', ''"
STORED = [
    "INSERT INTO head (id, seq, hash, at, tick, roster_tick, business_day)"
    " VALUES (1, 0, '', 0, 7, 0, '2026-12-21')",
    "INSERT INTO pretrade_orders VALUES ('0000A1', 80, 1234, 'NOVLO', 'TRD001', 'TRD', 'FESX', 'A', 'buy',"
    " '', 'on_book', 'order', '202703', true, false, '', '')",
    "INSERT INTO pretrade_orders VALUES ('ü\"', 3, 99, 'NOVLO', '', '', 'OESX', '', 'sell', '',"
    " 'tes', 'give_up', '', false, true, 'KITPA', '2026-12-18')",
    f"INSERT INTO pretrade_book_limits VALUES ({SCOPE}, 5, 100, NULL, 7, NULL, NULL,"
    " 80, 79, 1, 2, 3, 1, 60, true)",
    f"INSERT INTO pretrade_interval_limits VALUES ({SCOPE}, 6, 60, 3, 200, NULL, 9000, 11, 80, 2, false)",
]


def test_orders_counts_and_blocks_come_through(databases):
    with closing(Database(databases.empty(), durable=False)) as database:
        if database.file:
            database.file.touch()
        installation.migrate(database, "0005")
        with database.writing() as connection:
            for statement in STORED:
                connection.execute(text(statement))
            connection.commit()

        installation.upgrade(database)

        with create_backend(database).reading() as session:
            orders = {each.id: each for each in Journal.of(session).orders_of(["NOVLO"])}
            (book,), (interval,) = (
                store.limits_where(session, kind, true()) for kind in ("book", "interval")
            )
    order = Terms("NOVLO", "TRD001", "TRD", "FESX", "A", "buy", "", "on_book", "order", "202703", True, False)
    give_up = Terms("NOVLO", "", "", "OESX", "", "sell", "", "tes", "give_up", "", False, True, "KITPA")
    assert {id: (each.quantity, each.entered_ms, each.terms) for id, each in orders.items()} == {
        "0000A1": (80, 1234, order),
        'ü"': (3, 99, structs.replace(give_up, trade_date="2026-12-18")),
    }
    assert (list(book.maxima), book.counts) == ([100, None, 7, None, None], [80, 79, 1, 2, 3])
    assert (book.blocking(), book.quiet_until_ms) == ([("volume", 100, 80)], 60)
    assert (interval.counts(8999), interval.counts(9000), interval.violations) == ((11, 80), (0, 0), 2)
