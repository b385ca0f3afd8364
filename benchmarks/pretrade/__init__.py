"""The pre-trade gate: `python -m benchmarks.pretrade`.

In process, both engines are given the same 100,000 adds, spread over 50 members with 4 traders each and three
products, and accept them all. Riskdesk checks party, halt, the effective TSL, an interval limit, a book limit
with five counters, a collar, a maximum value and a position limit, and keeps each order. `openpit` (installed
by the `benchmarks` extra) checks its order size limit alone and commits each reservation. The engines take
turns at 5,000 adds each, and their CPU time is added up.

Over HTTP, `riskdesk serve` runs on a copy of `large`, on SQLite with full sync. Every order is under an
interval limit, a book limit and an order limit with all four parts, and every fill has an ID. Prices come
each second.

A batch of 1,000 draws either on one clearer and its clients, as a firm's gateway does, or on all 480 members,
which touches the most limits. The mix is 45 % adds, and 10 % modifies, 35 % cancels and 10 % fills of any
working order, so their number stays level. Two connections post 300 bodies that were built beforehand, each
under an idempotency key, and every answer is checked. That is long enough for the journal to be compacted on
the way.

A stop is timed from sending its approval to the answer, while that load runs and the house reads one of the
Pre-trade pane's lists each second. One action alone is timed 1,000 times through each of two clients, whose
own work counts too.

The last part holds 200,000 orders, half of them one member's. While each heavy job of the gate runs, another
thread asks for the write lock as a stop does, every 20 ms. The stops after a restart go to a real server.

With `--postgres`, two servers share a PostgreSQL, and each takes one of the connections.
"""
