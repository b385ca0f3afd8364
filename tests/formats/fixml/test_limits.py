from decimal import Decimal

import pytest
import xmlschema

from api_client.reports import ReportsApi
from formats.limit_files import draft_from
from formats.tables import TableError
from tests.support.arp import set_limit
from tests.support.reports import EXAMPLES


def entries(path, **options):
    found = draft_from(path, **options).limits
    return [(each.maintainer, each.member, each.risk_type, each.level, each.amount) for each in found]


async def test_what_we_write_is_valid_against_eurexs_schema(shared_data, world):
    schema, api = (
        xmlschema.XMLSchema(shared_data / "fixml/fixml-eurex-5-0-SP2.xsd"),
        ReportsApi(world["ops1"]),
    )
    schema.validate((await api.limits_as_fixml()).decode())
    for level in (1, 2, 3):
        await set_limit(world, level=level, amount=Decimal("1E+9") * level)
    await set_limit(world, "ops1", member="ALPFR", risk_type="CASH")
    await world.post_figures("NOVLO", total_margin=Decimal("-1.5E+3"))
    written = (await api.limits_as_fixml()).decode()
    schema.validate(written)
    assert 'Typ="4001" UtilztnAmt="-1500"' in written
    assert 'Typ="4003" UtilztnAmt="0"' in written
    assert '<WarnLvl Actn="0" Amt="2000000000"' in written
    for example in ("arp/limits.xml", "figures/margin-report.xml"):
        schema.validate(EXAMPLES / example)


def test_eurexs_samples_load_as_they_are(shared_data):
    assert entries(shared_data / "fixml/riskLimit.xml") == [
        ("ABCFR", "DEFFR", risk_type, level, first * 10 ** (level - 1))
        for risk_type, first in (("TMR", 1_000), ("NDM", 2_000))
        for level in (1, 2, 3)
    ]
    assert entries(shared_data / "prisma/riskLimitUtilization.json") == [
        ("DBKFR", "ORDDJ", "TMR", 2, 10_000_000),
        ("FULCC", "AFTNB", "CULI", 3, 20_000_000),
    ]


@pytest.fixture
def changed(tmp_path):
    def write(old, new, encoding="utf-8"):
        text = (EXAMPLES / "arp/limits.xml").read_text().replace(old, new)
        (tmp_path / "limits.xml").write_text(text, encoding)
        return tmp_path / "limits.xml"

    return write


def test_a_level_of_0_is_not_set_and_the_maintainer_can_be_replaced(changed):
    assert entries(changed('"40000000"', '"0"'), maintainer="NOVLO") == [
        ("NOVLO", "NOVLO", "TMR", 1, 30_000_000),
        ("NOVLO", "NOVLO", "TMR", 3, 50_000_000),
    ]


def test_utf_16_is_read(changed):
    assert entries(changed("UTF-8", "UTF-16", "utf-16")) == entries(EXAMPLES / "arp/limits.xml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('Typ="4001"', 'Typ="1"', "line 9, column 9: RiskLmtTyp Typ '1' is not one of 4001"),
        ('Actn="0"', 'Actn="9"', "line 11, column 11: WarnLvl Actn '9'"),
        ('R="7"', 'R="8"', "line 4, column 5: PtyRiskLmt names no maintainer"),
        ("</FIXML>", "", "line 18, column 1: is broken or cut off"),
        ("UTF-8", "EBCDIC-X", "encoding"),
        ("PtyRiskLmtRpt", "PosRpt", "holds no PtyRiskLmtRpt"),
    ],
)
def test_a_bad_file_is_named_with_the_place(changed, old, new, message):
    with pytest.raises(TableError, match=message):
        draft_from(changed(old, new))
