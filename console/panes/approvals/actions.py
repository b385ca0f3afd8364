"""Approving, rejecting and withdrawing a request."""

from collections.abc import Awaitable, Callable, Sequence

from api_client.approvals import ApprovalsApi
from api_client.client import new_key
from api_client.errors import OutcomeUnknown, Refused
from console.dialogs.form import FormDialog, Values
from console.dialogs.second_user import approver, report_outcome, second_user_fields, second_user_to_blame
from console.panes.approvals.view import ApprovalsView, what_it_would_do
from console.shell.actions import action
from console.shell.shell import Shell
from console.wording import when
from domain.commands import Outcome, Request, RequestDetails
from domain.errors import Conflict
from domain.money import counted
from widgets.details import Block, Heading, Pair
from widgets.fields import Field
from widgets.text import Span


class Decision(FormDialog):
    """`decide` gets the values and an idempotency key, so trying again is safe."""

    def __init__(
        self,
        shell: Shell,
        request: RequestDetails,
        verb: str,
        result: str,
        decide: Callable[[Values, str], Awaitable[Outcome]],
        fields: Sequence[Field] = (),
    ) -> None:
        asked = f"Asked by {request.requested_by} at {when(request.requested_at, shell.state.now)}"
        intro = [Span(request.summary, "strong"), Span(asked, "muted")]
        super().__init__(
            shell, f"{verb} this request", fields, self._send, intro=intro, verb=verb, dangerous=True
        )
        self._request, self._result, self._decide = request, result, decide
        self._key = new_key()

    def body(self) -> Sequence[Block]:
        return what_it_would_do(self._request) if self._result == "approved" else []

    def blamed(self, error: Exception) -> Field | None:
        if self.form.values.get("second_user") and isinstance(error, Refused):
            return second_user_to_blame(self.form, error)
        return super().blamed(error)

    async def _send(self, values: Values) -> None:
        shell, request = self.shell, self._request
        shell.require_writable()
        try:
            outcome = await self._decide(values, self._key)
        except OutcomeUnknown:
            raise Conflict(
                "outcome_unknown", "OUTCOME UNKNOWN. No answer came. Trying again is safe."
            ) from None
        shell.close(self)
        shell.clear_marks()
        await report_outcome(shell, f"{self._result.capitalize()}: {request.summary}", outcome)


class ApproveSeveral(Decision):
    def __init__(self, shell: Shell, requests: Sequence[RequestDetails]) -> None:
        if others := [request for request in requests if not request.may_decide]:
            raise Conflict("not_for_you", f"You cannot approve “{others[0].summary}”. Space unmarks it.")
        api, ids = ApprovalsApi(shell.client), [request.id for request in requests]
        together = requests[0].model_copy(update={"summary": counted(len(ids), "request")})
        super().__init__(shell, together, "Approve", "approved", lambda _, key: api.approve_all(ids, key=key))
        self.title = self.verb = f"Approve {together.summary}"
        self.intro, self._requests = [], requests

    def body(self) -> Sequence[Block]:
        listed: list[Block] = [Pair(one.requested_by, Span(one.summary, "strong")) for one in self._requests]
        for request in self._requests:
            effects = [block for block in what_it_would_do(request) if not isinstance(block, Heading)]
            listed += [Heading(request.summary), *effects]
        return listed


async def _pending(shell: Shell, row: Request) -> RequestDetails:
    request = await shell.client.request_details(row.id)
    if request.status != "pending":
        raise Conflict("not_pending", f"This request no longer waits: it is {request.status}.")
    return request


def _row_is(shell: Shell, test: Callable[[Request], bool]) -> bool:
    return shell.view is not None and shell.view.row.status == "pending" and test(shell.view.row)


@action(
    "approve",
    "a",
    "Approve the request, or let a colleague approve yours",
    label="approve",
    on=ApprovalsView,
    writes=True,
    shown=lambda shell: _row_is(shell, lambda row: row.may_decide or row.may_withdraw),
    rank=11,
)
async def approve(shell: Shell, rows: list[Request]) -> None:
    if rows[1:]:
        oldest_first = sorted(rows, key=lambda row: (row.requested_at, len(row.id), row.id))
        shell.open(ApproveSeveral(shell, [await _pending(shell, row) for row in oldest_first]))
        return
    (row,) = rows
    request = await _pending(shell, row)
    fields = second_user_fields(shell, lambda: request.may_withdraw, required=True)
    shell.open(
        Decision(
            shell,
            request,
            "Approve",
            "approved",
            lambda values, key: shell.client.approve(row.id, key=key, **approver(values)),
            fields,
        )
    )


@action(
    "reject",
    "x",
    "Reject the request",
    label="reject",
    on=ApprovalsView,
    writes=True,
    shown=lambda shell: _row_is(shell, lambda row: row.may_decide),
    rank=12,
)
async def reject(shell: Shell, row: Request) -> None:
    shell.open(
        Decision(
            shell,
            await _pending(shell, row),
            "Reject",
            "rejected",
            lambda values, key: shell.client.reject(row.id, key=key, **values),
            [Field("reason", "Reason", required=False, hint="Optional")],
        )
    )


@action(
    "withdraw",
    "w",
    "Withdraw your request",
    label="withdraw",
    on=ApprovalsView,
    writes=True,
    shown=lambda shell: _row_is(shell, lambda row: row.may_withdraw),
    rank=13,
)
async def withdraw(shell: Shell, row: Request) -> None:
    shell.open(
        Decision(
            shell,
            await _pending(shell, row),
            "Withdraw",
            "withdrawn",
            lambda _, key: shell.client.withdraw(row.id, key=key),
        )
    )
