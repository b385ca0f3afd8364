from tests.docs.pages import DOCS, rows_under, text_of


def test_terms_are_unique_and_in_alphabetical_order():
    terms = [text_of(term).lower() for term, _ in rows_under(DOCS / "glossary.md", "Term")]
    assert terms == sorted(set(terms))
