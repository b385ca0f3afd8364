"""The real QuickFIX engine with its dictionary checks on, as a program of its own.

It is always the initiator, since its acceptor would listen on every interface. Its argument is a settings
file. A line of input is `send` or `validate`, and a message. It prints each message that comes or goes.
"""

import sys

import quickfix


class Printer(quickfix.Application):
    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        print("logon", flush=True)

    def onLogout(self, session):
        pass

    def toAdmin(self, message, session):
        if message.getHeader().getField(35) == "A":
            message.setField(554, "s3cret")
        self.toApp(message, session)

    def toApp(self, message, session):
        print("out", message.toString(), flush=True)

    def fromApp(self, message, session):
        print("in", message.toString(), flush=True)

    fromAdmin = fromApp


if __name__ == "__main__":
    settings, printer = quickfix.SessionSettings(sys.argv[1]), Printer()
    dictionary = quickfix.DataDictionary(settings.get().getString("DataDictionary"))
    store = quickfix.MemoryStoreFactory()
    initiator = quickfix.SocketInitiator(printer, store, settings)
    initiator.start()
    for line in sys.stdin:
        verb, _, text = line.strip().partition(" ")
        message = quickfix.Message(text, dictionary, verb == "validate")
        if verb == "validate":
            dictionary.validate(message)
            print("valid", flush=True)
        else:
            quickfix.Session.sendToTarget(message, printer.session)
    initiator.stop()
