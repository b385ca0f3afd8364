"""A relay on QuickFIX's Python binding that checks nothing. It connects out to both ends.

It has QuickFIX's file store, which does not sync, and no log or dictionary. Arguments: a folder, the
trader's port and the venue's.
"""

import sys
from pathlib import Path

import quickfix

SETTINGS = """
[DEFAULT]
ConnectionType=initiator
BeginString=FIX.4.4
SocketConnectHost=127.0.0.1
SocketNodelay=Y
NonStopSession=Y
HeartBtInt=600
ReconnectInterval=1
UseDataDictionary=N
FileStorePath={folder}
[SESSION]
SenderCompID=RISKDESK
TargetCompID=NOVLO1
SocketConnectPort={trader}
[SESSION]
SenderCompID=ALPFR
TargetCompID=VENUE
SocketConnectPort={venue}
"""
TRADER = quickfix.SessionID("FIX.4.4", "RISKDESK", "NOVLO1")
VENUE = quickfix.SessionID("FIX.4.4", "ALPFR", "VENUE")
FROM_TRADER = TRADER.toString()


class Relay(quickfix.Application):
    def ignore(self, *arguments: object) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = ignore

    def fromApp(self, message: quickfix.Message, session: quickfix.SessionID) -> None:
        quickfix.Session.sendToTarget(
            quickfix.Message(message), VENUE if session.toString() == FROM_TRADER else TRADER
        )


if __name__ == "__main__":
    folder, trader, venue = sys.argv[1:]
    file = Path(folder, "relay.cfg")
    file.write_text(SETTINGS.format(folder=folder, trader=trader, venue=venue))
    settings, relay = quickfix.SessionSettings(str(file)), Relay()
    store = quickfix.FileStoreFactory(settings)
    initiator = quickfix.SocketInitiator(relay, store, settings)
    initiator.start()
    sys.stdin.read()
    initiator.stop(True)
