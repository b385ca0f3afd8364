"""One package for each feature. `backend/wiring.py` lists them."""
