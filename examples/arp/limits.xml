<?xml version="1.0" encoding="UTF-8"?>
<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">
  <PtyRiskLmtRpt RptID="1" ReqRslt="0" TxnTm="2026-01-15T13:05:00">
    <PtyRiskLmt>
      <PtyDetl ID="ALPFR" R="4" Src="D"/>
      <PtyDetl ID="NOVLO" R="1" Src="D"/>
      <PtyDetl ID="ALPFR" R="7" Src="D"/>
      <RiskLmt>
        <RiskLmtTyp Typ="4001" UtilztnAmt="32600000.00" Ccy="EUR">
          <WarnLvl Actn="4" Amt="30000000"/>
          <WarnLvl Actn="0" Amt="40000000"/>
          <WarnLvl Actn="2" Amt="50000000"/>
        </RiskLmtTyp>
      </RiskLmt>
    </PtyRiskLmt>
  </PtyRiskLmtRpt>
</FIXML>
