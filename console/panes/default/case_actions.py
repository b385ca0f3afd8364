"""Finding, starting and moving FX cases."""

from collections.abc import Mapping
from decimal import Decimal
from functools import partial

from api_client.fx import FxApi
from console.panes.default.case_views import CaseRow, CasesView, OfferRow, OffersView
from console.panes.default.dmp_dialogs import dmp_moves, offer_dialog, offer_moves, open_dialog
from console.panes.default.mip_dialogs import mip_moves, request_dialog
from console.panes.default.moves import Moves, choose
from console.panes.default.rights import WRITES, is_house, require_house
from console.shell.actions import action
from console.shell.shell import Shell
from domain.errors import Conflict, NotFound
from domain.fx.dmp import DmpStage
from domain.fx.mip_views import MipView


def _cases_in_header(shell: Shell, _: str) -> list[str]:
    notices = shell.state.board.notices if shell.state.board else []
    return [
        each.command.removeprefix("fx ")
        for each in notices
        if each.command and each.command.startswith("fx ")
    ]


@action("fx", "", "Show the FX cases, or one of them", usage="[CASE]", complete=_cases_in_header)
async def show_case(shell: Shell, argument: str) -> None:
    wanted = argument.upper()
    view = shell.go_to(CasesView)
    await view.fetch()
    if wanted:
        view.ask(filter="")
        if not view.table.find(wanted):
            raise NotFound("case_not_found", f"Case {wanted} was not found.")


case_action = partial(action, writes=WRITES)


@case_action(
    "open-dmp",
    "",
    "Open a DMP for a defaulter's FX positions",
    shown=is_house,
    usage="[MEMBER]",
    complete=lambda shell, _: shell.state.members,
)
def open_dmp(shell: Shell, argument: str) -> None:
    require_house(shell)
    shell.open(open_dialog(shell, argument.upper()))


@case_action(
    "new-case", "n", "Request an MIP, or as the house open a DMP", label="new", on=CasesView, rank=30
)
async def new_case(shell: Shell) -> None:
    contracts = [each.contract for each in await FxApi(shell.client).contracts() if not each.delisted_at]
    moves: Moves = {"Open a DMP": lambda: open_dialog(shell)} if is_house(shell) else {}
    choose(shell, "New case", moves | {"Request an MIP": lambda: request_dialog(shell, contracts)})


def _moves(shell: Shell, row: CaseRow | OfferRow, settlements: Mapping[str, Decimal | None]) -> Moves:
    if isinstance(row, OfferRow):
        return offer_moves(shell, row.case, row.offer)
    if isinstance(row.case, MipView):
        return mip_moves(shell, row.case)
    return dmp_moves(shell, row.case, settlements)


@case_action(
    "act",
    "a",
    "Take the next step in this case or offer",
    label="act",
    on=(CasesView, OffersView),
    shown=lambda shell: bool(shell.view and _moves(shell, shell.view.row, {})),
    rank=20,
)
async def act(shell: Shell, row: CaseRow | OfferRow) -> None:
    settlements = {each.contract: each.settlement for each in await FxApi(shell.client).contracts()}
    choose(shell, row.case.id, _moves(shell, row, settlements))


@case_action("new-offer", "n", "Offer to take a defaulter's position", label="new", on=OffersView, rank=30)
async def new_offer(shell: Shell) -> None:
    trading = [case for case in (await FxApi(shell.client).cases()).dmps if case.stage is DmpStage.TRADING]
    if not trading:
        raise Conflict("no_dmp", "No DMP is trading.")
    choose(
        shell,
        "Make an offer",
        {f"In {case.id} of {case.defaulter}": partial(offer_dialog, shell, case) for case in trading},
    )
