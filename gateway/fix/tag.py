"""The numbers of the fields that the gateway reads or writes. They are text, as on the wire."""

# The session
BEGIN_SEQ_NO = "7"
BEGIN_STRING = "8"
BODY_LENGTH = "9"
CHECK_SUM = "10"
END_SEQ_NO = "16"
MSG_SEQ_NUM = "34"
MSG_TYPE = "35"
NEW_SEQ_NO = "36"
POSS_DUP_FLAG = "43"
REF_SEQ_NUM = "45"
SENDER_COMP_ID = "49"
SENDER_SUB_ID = "50"
SENDING_TIME = "52"
TARGET_COMP_ID = "56"
TEXT = "58"
POSS_RESEND = "97"
ENCRYPT_METHOD = "98"
HEART_BT_INT = "108"
TEST_REQ_ID = "112"
ORIG_SENDING_TIME = "122"
GAP_FILL_FLAG = "123"
RESET_SEQ_NUM_FLAG = "141"
REF_TAG_ID = "371"
REF_MSG_TYPE = "372"
SESSION_REJECT_REASON = "373"
BUSINESS_REJECT_REF_ID = "379"
BUSINESS_REJECT_REASON = "380"
USERNAME = "553"
PASSWORD = "554"

# Orders
ACCOUNT = "1"
AVG_PX = "6"
CL_ORD_ID = "11"
CUM_QTY = "14"
EXEC_ID = "17"
EXEC_REF_ID = "19"
LAST_PX = "31"
LAST_QTY = "32"
ORDER_ID = "37"
ORDER_QTY = "38"
ORD_STATUS = "39"
ORD_TYPE = "40"
ORIG_CL_ORD_ID = "41"
PRICE = "44"
SIDE = "54"
SYMBOL = "55"
TRANSACT_TIME = "60"
CXL_REJ_REASON = "102"
ORD_REJ_REASON = "103"
EXEC_TYPE = "150"
LEAVES_QTY = "151"
MATURITY_MONTH_YEAR = "200"
CXL_REJ_RESPONSE_TO = "434"
PARTY_ID = "448"
PARTY_ROLE = "452"

HOPS = frozenset({"627", "628", "629", "630"})
OF_ONE_SESSION = frozenset({"8", "9", "35", "34", "43", "49", "52", "56", "90", "91", "122", "369"})
"""The header fields that mean nothing to the next session on a message's way."""
HEADER = (
    OF_ONE_SESSION
    | HOPS
    | {"50", "57", "97", "115", "116", "128", "129", "142", "143", "144", "145", "212", "213", "347"}
)
TRAILER = frozenset({"93", "89", "10"})

DATA_AFTER = {"93": "89"} | {
    str(length): str(length + 1)
    for length in (90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621)
}
"""A data field may hold any byte, so its length goes before it. By the length's tag, the data's."""
SECRET = frozenset({"91", "96", "554", "925"})
