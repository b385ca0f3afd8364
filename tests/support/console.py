"""The real console without a terminal: keys in, screen out, and nothing that runs by itself."""

import asyncio

import httpx
from textual import events
from textual.geometry import Size

from api_client import Client
from console.app import ConsoleApp
from console.shell.environment import Delays, Environment
from console.shell.panes import load_actions
from console.shell.settings import Settings
from console.shell.shell import Shell
from tests.support.picture import strips_of, svg_of


class Line(httpx.AsyncBaseTransport):
    """The way to the backend, which a test can cut, and on which it can see what would change something."""

    def __init__(self, transport):
        self._transport = transport
        self.down = False
        # The next write whose path ends like this takes effect, but its answer never arrives.
        self.loses_answer_to = None
        self.writes = []

    async def handle_async_request(self, request):
        if self.down:
            raise httpx.ConnectError("connection refused")
        response = await self._transport.handle_async_request(request)
        if request.method == "POST" and request.url.params.get("preview") != "true":
            self.writes.append(request.url.path)
            if self.loses_answer_to and request.url.path.endswith(self.loses_answer_to):
                self.loses_answer_to = None
                raise httpx.ReadTimeout("no answer")
        return response


class Console:
    def __init__(
        self,
        world=None,
        user="alp1",
        size=(120, 40),
        panes=None,
        settings=None,
        transport=None,
        **environment,
    ):
        load_actions()
        self.world, self._size = world, size
        client = world and Client(transport=transport or world.transport, token=user and world[user].token)
        environment = Environment(**{"name": "demo", "demo": True} | environment)
        self.shell = Shell(client, environment, settings or Settings(), panes)
        self.shell.delays = Delays(debounce=0, pause=3_600, timeout=None, polling=False)
        if self.shell.sync:
            self.shell.sync.clock = lambda: self.uptime
        # The console's own stopwatch, by which it tells the age of its data.
        self.uptime = 0.0
        self.app = ConsoleApp(self.shell)
        self.app.gather = 3_600

    async def __aenter__(self):
        ready = asyncio.Event()

        async def say_ready(_):
            ready.set()

        self._running = asyncio.create_task(
            self.app.run_async(headless=True, size=self._size, auto_pilot=say_ready)
        )
        await self._until(ready)
        await self.settle()
        return self

    async def __aexit__(self, *exception):
        self.app.exit()
        await self._running
        self._raise_if_crashed()

    def _raise_if_crashed(self):
        if error := self.app.take_exception():
            raise error

    async def _until(self, event):
        waiting = asyncio.create_task(event.wait())
        await asyncio.wait([waiting, self._running], return_when=asyncio.FIRST_COMPLETED)
        waiting.cancel()
        self._raise_if_crashed()

    async def _in_turn(self, work):
        """Run it in the app, after the keys sent so far."""
        handled = asyncio.Event()
        self.app.call_later(lambda: (work(), handled.set()))
        await self._until(handled)

    async def _drain(self):
        await self._in_turn(lambda: None)
        await self.shell.tasks.wait()
        self.shell.keys.typing_paused()
        await self._in_turn(self.app.paint)

    async def settle(self):
        """Finish all that is under way, and take in what has changed on the server."""
        await self._drain()
        if self.shell.sync and not self.has_quit:
            await self.shell.sync.catch_up()
            await self._drain()

    def send(self, *keys):
        """Keys in one burst, without waiting for what they start."""
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))

    async def press(self, *keys):
        """A key is a character, or a name: enter, escape, tab, shift+tab, up, down, backspace, ctrl+u."""
        for key in keys:
            self.send(key)
            await self._drain()

    async def type(self, text):
        """Type in one burst, in which \\n is Enter and \\t is Tab."""
        self.send(*({"\n": "enter", "\t": "tab"}.get(char, char) for char in text))
        await self._drain()

    async def confirm(self, text):
        """Type, look at the preview, and then press y."""
        await self.type(text)
        await self.press("y")

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self._drain()

    async def resize(self, width, height):
        self.app.post_message(events.Resize(Size(width, height), Size(width, height)))
        await self._drain()

    @property
    def has_quit(self):
        return self._running.done()

    @property
    def text(self):
        """The screen as plain lines."""
        return "\n".join(strip.text.rstrip() for strip in strips_of(self.app))

    @property
    def dialog(self):
        return self.shell.dialogs[-1] if self.shell.dialogs else None

    @property
    def view(self):
        return self.shell.view

    def svg(self):
        return svg_of(self.app)
