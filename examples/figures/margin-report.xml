<?xml version="1.0" encoding="UTF-8"?>
<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">
  <Batch>
    <MgnReqmtRpt RptID="1" RptTyp="0" BizDt="2026-01-15" TxnTm="2026-01-15T13:05:00">
      <Pty ID="ALPFR" R="4" Src="D"/>
      <Pty ID="NOVLO" R="1" Src="D"><Sub ID="A1" Typ="26"/></Pty>
      <MgnAmt Typ="22" Amt="23000000.00" Ccy="EUR"/>
    </MgnReqmtRpt>
    <MgnReqmtRpt RptID="2" RptTyp="1" BizDt="2026-01-15" Clss="PEQ01" TxnTm="2026-01-15T13:05:00">
      <Pty ID="ALPFR" R="4" Src="D"/>
      <Pty ID="NOVLO" R="1" Src="D"><Sub ID="A1" Typ="26"/></Pty>
      <MgnAmt Typ="17" Amt="4000000.00" Ccy="EUR"/>
      <MgnAmt Typ="23" Amt="2500000.00" Ccy="EUR"/>
      <MgnAmt Typ="1" Amt="18000000.00" Ccy="EUR"/>
      <MgnAmt Typ="10" Amt="1000000.00" Ccy="EUR"/>
    </MgnReqmtRpt>
  </Batch>
</FIXML>
