"""The acceptor that QuickFIX's acceptance scripts expect."""

from gateway.fix.acceptor import Acceptor
from gateway.fix.connection import Engine
from gateway.fix.rejects import BusinessReason
from gateway.fix.session import Application, Session
from gateway.fix.settings import Limits, SessionSettings
from gateway.fix.store import Store
from tests.gateway.support.wire import ManualClock, Peer, join, settle


class Echo(Application):
    """Echoes orders and security definitions, but not a PossResend of a ClOrdID that it has seen."""

    def __init__(self):
        self.seen = []

    def on_message(self, session, message):
        if message.type in ("D", "d"):
            if not (message.get("97") == "Y" and message.get("11") in self.seen):
                self.seen.append(message.get("11"))
                session.send(message.type, message.content())
        elif message.type != "3":
            session.send("j", f"45={message['34']}\x01372={message.type}\x01380={BusinessReason(3):d}\x01")


class EchoServer:
    """ISLD, for the clients TW44 and OTHER."""

    def __init__(self, file=None, clock=None, limits=None, log=None, **settings):
        self.clock = clock or ManualClock()
        self.engine = Engine(Store(file), self.clock, limits or Limits(), log)
        self.echo = Echo()
        self.session, self.other = (
            Session(self.engine, SessionSettings("ISLD", peer, **settings), self.echo)
            for peer in ("TW44", "OTHER")
        )
        self.acceptor = Acceptor(self.engine, [self.session, self.other])

    def connect(self, peer=None, address="127.0.0.1"):
        peer = peer or Peer(self.clock, "TW44", "ISLD")
        join(peer, self.acceptor.admit(address).connection)
        return peer

    async def log_on(self, peer=None, more="", address="127.0.0.1"):
        peer = self.connect(peer, address)
        peer.send(f"35=A|98=0|108=30{more}")
        await settle()
        return peer

    def kill(self):
        self.engine.store.close()
        self.session.close()
        self.other.close()
