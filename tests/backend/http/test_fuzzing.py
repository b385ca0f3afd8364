"""Schemathesis draws good and bad requests from /openapi.json. None may give a 500."""

import os
from contextlib import closing, nullcontext

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode

from backend.wiring import registry
from tests.support.world import World

# Raise it for a longer hunt.
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "3"))


def fuzz(operation, worlds, user, examples):
    @settings(max_examples=examples, phases=[Phase.generate])
    @given(
        case=operation.as_strategy(generation_mode=GenerationMode.POSITIVE)
        | operation.as_strategy(generation_mode=GenerationMode.NEGATIVE)
    )
    def never_fails(case):
        if isinstance(case.query, dict):
            case.query.pop("wait", None)
        for world in worlds:
            response = case.call(app=world.app, headers={"Authorization": f"Bearer {world[user].token}"})
            assert response.status_code < 500, f"{world.url}: {case.as_curl_command()}"

    never_fails()


@pytest.fixture
def databases(postgres):
    return postgres


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_no_request_gives_a_500_on_sqlite_or_postgres(world, sqlite):
    """Drawing a request takes far longer than answering it, so each goes to both databases."""
    with closing(World(sqlite.fresh())) as on_sqlite:
        worlds = [on_sqlite, world]
        for each in worlds:
            # The periodic jobs are not under test, and would be started and stopped for each request.
            each.app.router.lifespan_context = lambda app: nullcontext()
        schema = schemathesis.openapi.from_asgi("/openapi.json", world.app)
        operations = [result.ok() for result in schema.get_all_operations()]
        assert len(operations) > 30
        for operation in sorted(operations, key=lambda operation: operation.path == "/v1/logout"):
            is_feed = operation.method.upper() == "POST" and operation.path.startswith(
                ("/v1/figures", "/v1/orders")
            )
            examples = EXAMPLES * (len(registry().commands) // 4 if operation.path == "/v1/commands" else 1)
            fuzz(operation, worlds, "feed" if is_feed else "ops1", examples)
