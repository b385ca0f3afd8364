"""FX Rolling Spot Futures: swap adjustments, and closing out positions that never expire."""
