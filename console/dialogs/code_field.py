"""The field for the code of a second factor."""

from collections.abc import Callable

from api_client.errors import Refused
from widgets.fields import Field
from widgets.form import Form


class CodeField(Field):
    """Unless it is `expected`, it is hidden until the server asks for a code."""

    def __init__(
        self, name: str, label: str, *, expected: bool, needed: Callable[[], bool] = lambda: True
    ) -> None:
        hint = "Six digits, from the authenticator app."
        super().__init__(name, label, required=False, hint=hint, when=lambda _: self.expected and needed())
        self.expected = expected


def code_to_blame(form: Form, refusal: Exception) -> Field | None:
    """Clears the code, which works only once. If the refusal was of the code, returns its field."""
    field = next(field for field in form.fields if isinstance(field, CodeField))
    field.editor.set("")
    if not (isinstance(refusal, Refused) and refusal.field == "code"):
        return None
    field.expected = True
    form.check()
    return field
