"""The default waterfall: who pays when a clearing member's collateral is not enough."""
