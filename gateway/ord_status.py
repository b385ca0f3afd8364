"""The values of OrdStatus (39) and ExecType (150) that the gateway acts on. The two share most."""

NEW = "0"
PARTIALLY_FILLED = "1"
FILLED = "2"
DONE_FOR_DAY = "3"
CANCELLED = "4"
REPLACED = "5"
PENDING_CANCEL = "6"
REJECTED = "8"
PENDING_NEW = "A"
EXPIRED = "C"
RESTATED = "D"
TRADE = "F"
TRADE_CORRECT = "G"
TRADE_CANCEL = "H"
ORDER_STATUS = "I"

FINAL = frozenset({FILLED, CANCELLED, REJECTED, EXPIRED})
RESTATING = frozenset({RESTATED, TRADE_CORRECT, TRADE_CANCEL})
"""After these, only LeavesQty tells what still works."""
