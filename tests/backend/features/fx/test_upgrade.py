"""Terminations, draws and efforts that were stored under schema 0006 come through whole."""

import json
from contextlib import closing

from sqlalchemy import select, text

from backend.db import installation
from backend.db.database import Database
from backend.features.default.packed import unpack
from backend.features.fx.cases import find_case
from backend.features.fx.tables import fx_attributions, fx_close_outs
from backend.wiring import create_backend
from domain.fx.mip import Mip
from tests.domain.fx.test_mip import ANNOUNCED

STATE = json.dumps(ANNOUNCED.model_dump(mode="json", exclude={"whole_position"}))
STORED = [
    "INSERT INTO head (id, seq, hash, at, tick, roster_tick, business_day)"
    " VALUES (1, 0, '', 0, 7, 0, '2026-12-21')",
    f"INSERT INTO fx_cases VALUES ('MIP-1', 'MIP', 1, true, '{STATE}')",
    "INSERT INTO fx_terminations VALUES ('DMP-1', 'AUD/USD', 'NOVLO', 'P1', 'own', 5, '0.98', '-100.00', 9)",
    "INSERT INTO fx_terminations VALUES ('DMP-1', 'AUD/USD', 'ALPFR', 'ü', 'own', -5, '0.98', '100.00', 9)",
    """INSERT INTO fx_draws VALUES ('DMP-1', 'AUD/USD', 'long', 5, 7, '[["ALPFR/P1", "own", -8]]')""",
]


def test_terminations_draws_and_efforts_come_through(databases):
    with closing(Database(databases.empty(), durable=False)) as database:
        if database.file:
            database.file.touch()
        installation.migrate(database, "0006")
        with database.writing() as connection:
            for statement in STORED:
                connection.execute(text(statement.replace(":", r"\:")))
            connection.commit()

        installation.upgrade(database)

        with create_backend(database).reading() as session:
            assert find_case(session, Mip, "MIP-1") == ANNOUNCED
            ended, draw = (session.row(select(table)) for table in (fx_close_outs, fx_attributions))
    assert unpack(ended) == [["ALPFR", "ü", "own", -5, "100.00"], ["NOVLO", "P1", "own", 5, "-100.00"]]
    assert (str(ended.price), ended.at.microsecond) == ("0.98", 9)
    assert (draw.side, draw.quantity, draw.seed, unpack(draw)) == ("long", 5, 7, [["ALPFR/P1", "own", -8]])
