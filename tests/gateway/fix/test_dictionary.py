import pytest

from gateway.fix.dictionary import BadDictionary, read_dictionary
from gateway.fix.message import parse
from gateway.fix.validation import problem_of
from tests.gateway.support.wire import encode

ORDER = "35=D|34=2|49=A|52=20261221-09:00:00|56=B|11=A|54=1|60=20261221-09:00:00|40=1|"
SMALL = """<fix major="4" minor="4"><header><field name="A"/></header><trailer><field name="A"/></trailer>
<messages><message msgtype="D">{}</message></messages>
<components><component name="Loop"><component name="Loop"/></component></components>
<fields><field number="1" name="A" type="STRING"/><field number="5001" name="BlobLen" type="LENGTH"/>
<field number="5002" name="Blob" type="DATA"/></fields></fix>"""


@pytest.mark.parametrize(
    ("more", "problem"),
    [
        ("453=2|448=X|452=12|802=1|523=S|448=Y|18=1 G|", "None"),
        ("453=1|448=X|802=2|523=S|", "Incorrect group count: 802"),
        ("453=1|452=12|448=X|", "Incorrect group count: 453"),
        ("448=X|", "Tag not defined for this message type: 448"),
        ("18=1 ?|", "Value out of range: 18"),
        ("200=202713|", "Incorrect data format: 200"),
        ("44=1e3|", "Incorrect data format: 44"),
    ],
)
def test_groups_and_values(fix44, more, problem):
    assert str(problem_of(parse(encode(ORDER + more)), fix44)) == problem


def test_a_venues_own_data_field_is_read_by_its_length(tmp_path):
    (file := tmp_path / "venue.xml").write_text(SMALL.format(""))
    assert parse(encode(ORDER + "5001=3|5002=a|b|"), read_dictionary(file).data_after)["5002"] == "a\x01b"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not plain XML"),
        ("<!DOCTYPE fix><fix/>", "not plain XML"),
        ('<fix major="4" minor="2"/>', 'must start with <fix major="4" minor="4">'),
        ('<fix major="4" minor="4"/>', "needs a header"),
        (SMALL.format('<field name="Missing"/>'), "the field Missing is used but not defined"),
        (SMALL.format("<field/>"), "a <field> has no name"),
        (SMALL.format('<group name="A"/>'), "the group A has no fields"),
        (SMALL.format('<component name="Loop"/>'), "Loop is nested without end"),
    ],
    ids=range(8),
)
def test_a_bad_dictionary_is_refused_with_its_cause(tmp_path, text, cause):
    (file := tmp_path / "venue.xml").write_text(text)
    with pytest.raises(BadDictionary, match=cause):
        read_dictionary(file)
