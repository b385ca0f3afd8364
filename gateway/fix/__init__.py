"""The FIX 4.4 session layer, as acceptor and initiator. It knows nothing of risk."""
