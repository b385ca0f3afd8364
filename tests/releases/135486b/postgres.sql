SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.default_fund (
    id integer NOT NULL,
    version bigint NOT NULL,
    state json NOT NULL
);
CREATE TABLE public.documentation (
    stop bigint NOT NULL,
    member text NOT NULL COLLATE pg_catalog."C",
    clearer text NOT NULL COLLATE pg_catalog."C",
    due_on date NOT NULL,
    completed_at bigint,
    deletion bigint,
    revocation bigint,
    statement bigint,
    standing json NOT NULL
);
CREATE TABLE public.events (
    seq bigint NOT NULL,
    at bigint NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    severity text NOT NULL,
    member text COLLATE pg_catalog."C",
    text text NOT NULL,
    requested_by text,
    approved_by text,
    reader text COLLATE pg_catalog."C",
    second_reader text COLLATE pg_catalog."C",
    body text NOT NULL,
    hash text NOT NULL
);
CREATE TABLE public.figures (
    member text NOT NULL COLLATE pg_catalog."C",
    amounts json NOT NULL,
    trend bytea NOT NULL,
    at bigint NOT NULL,
    tick bigint NOT NULL
);
CREATE TABLE public.fx_cases (
    id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    number integer NOT NULL,
    running boolean NOT NULL,
    state json NOT NULL
);
CREATE TABLE public.fx_contracts (
    contract text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    book_day date,
    changed_on date,
    delisted_at bigint
);
CREATE TABLE public.fx_draws (
    case_id text NOT NULL COLLATE pg_catalog."C",
    contract text NOT NULL COLLATE pg_catalog."C",
    side text NOT NULL,
    quantity bigint NOT NULL,
    seed bigint NOT NULL,
    pool json NOT NULL
);
CREATE TABLE public.fx_positions (
    contract text NOT NULL COLLATE pg_catalog."C",
    day date NOT NULL,
    member text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    tier text NOT NULL,
    "position" bigint NOT NULL,
    open bigint NOT NULL
);
CREATE TABLE public.fx_prices (
    contract text NOT NULL COLLATE pg_catalog."C",
    day date NOT NULL,
    settlement text,
    reopening text,
    spot_close text,
    volume bigint,
    house_settlement text,
    house_reopening text
);
CREATE TABLE public.fx_terminations (
    case_id text NOT NULL COLLATE pg_catalog."C",
    contract text NOT NULL COLLATE pg_catalog."C",
    member text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    tier text NOT NULL,
    "position" bigint NOT NULL,
    price text NOT NULL,
    cash text NOT NULL,
    at bigint NOT NULL
);
CREATE TABLE public.handovers (
    organisation text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    at bigint NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    note text
);
CREATE TABLE public.head (
    id integer NOT NULL,
    seq bigint NOT NULL,
    hash text NOT NULL,
    at bigint NOT NULL,
    tick bigint NOT NULL,
    roster_tick bigint NOT NULL,
    business_day date NOT NULL,
    scenario text
);
CREATE TABLE public.idempotency (
    user_id text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    answer text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.maxima (
    organisation text NOT NULL COLLATE pg_catalog."C",
    privilege text NOT NULL COLLATE pg_catalog."C",
    level integer NOT NULL,
    version bigint NOT NULL
);
CREATE TABLE public.member_history (
    member text NOT NULL COLLATE pg_catalog."C",
    tick bigint NOT NULL,
    at bigint NOT NULL,
    "row" json NOT NULL
);
CREATE TABLE public.members (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    clearer text COLLATE pg_catalog."C",
    currency text NOT NULL,
    status text NOT NULL,
    delay_ms integer NOT NULL,
    version bigint NOT NULL,
    tick bigint NOT NULL,
    standing json NOT NULL
);
CREATE TABLE public.open_alerts (
    organisation text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL
);
CREATE TABLE public.pretrade_book_limits (
    scope text NOT NULL COLLATE pg_catalog."C",
    member text NOT NULL COLLATE pg_catalog."C",
    product text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    subgroup text NOT NULL COLLATE pg_catalog."C",
    trader text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    volume bigint,
    delta_long bigint,
    delta_short bigint,
    vega_long bigint,
    vega_short bigint,
    blocked boolean NOT NULL
);
CREATE TABLE public.pretrade_compaction_lease (
    id integer NOT NULL,
    until bigint NOT NULL
);
CREATE TABLE public.pretrade_deactivated_contracts (
    product text NOT NULL COLLATE pg_catalog."C",
    contract text NOT NULL COLLATE pg_catalog."C",
    at bigint NOT NULL,
    version bigint NOT NULL,
    trades_from date
);
CREATE TABLE public.pretrade_interval_limits (
    scope text NOT NULL COLLATE pg_catalog."C",
    member text NOT NULL COLLATE pg_catalog."C",
    product text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    subgroup text NOT NULL COLLATE pg_catalog."C",
    trader text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    seconds integer NOT NULL,
    violation_threshold integer NOT NULL,
    max_transactions bigint,
    max_lots bigint,
    blocked boolean NOT NULL
);
CREATE TABLE public.pretrade_journal (
    "position" bigint NOT NULL,
    token text NOT NULL,
    tick bigint NOT NULL,
    changes text NOT NULL
);
CREATE TABLE public.pretrade_refusal_tallies (
    organisation text NOT NULL COLLATE pg_catalog."C",
    total bigint NOT NULL,
    unreported json NOT NULL,
    since bigint,
    due_at bigint,
    reported_at bigint
);
CREATE TABLE public.pretrade_refusals (
    organisation text NOT NULL COLLATE pg_catalog."C",
    slot integer NOT NULL,
    number bigint NOT NULL,
    at_ms bigint NOT NULL,
    member text COLLATE pg_catalog."C",
    trader text COLLATE pg_catalog."C",
    product text COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    id text COLLATE pg_catalog."C",
    reason text NOT NULL,
    message text NOT NULL,
    maximum bigint,
    actual bigint,
    private boolean NOT NULL
);
CREATE TABLE public.pretrade_trader_stops (
    member text NOT NULL COLLATE pg_catalog."C",
    trader text NOT NULL COLLATE pg_catalog."C",
    stopped_by text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL,
    reason text NOT NULL,
    at bigint NOT NULL,
    version bigint NOT NULL
);
CREATE TABLE public.requests (
    id text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    status text NOT NULL COLLATE pg_catalog."C",
    organisation text NOT NULL COLLATE pg_catalog."C",
    requested_by text NOT NULL COLLATE pg_catalog."C",
    requested_at bigint NOT NULL,
    expires_at bigint NOT NULL,
    privilege text NOT NULL,
    command_type text NOT NULL,
    member text COLLATE pg_catalog."C",
    summary text NOT NULL,
    decided_by text COLLATE pg_catalog."C",
    decided_at bigint,
    command text NOT NULL
);
CREATE TABLE public.revisions (
    topic text NOT NULL COLLATE pg_catalog."C",
    token text NOT NULL
);
CREATE TABLE public.snapshots (
    member text NOT NULL COLLATE pg_catalog."C",
    taken_at bigint NOT NULL,
    number bigint NOT NULL
);
CREATE TABLE public.tokens (
    hash text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    issued_at bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.tsl_changes (
    version bigint NOT NULL,
    party text NOT NULL COLLATE pg_catalog."C",
    participant text NOT NULL COLLATE pg_catalog."C",
    edits text NOT NULL
);
CREATE TABLE public.tsl_drafts (
    id text NOT NULL COLLATE pg_catalog."C",
    extends text COLLATE pg_catalog."C",
    organisation text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    created_by text NOT NULL,
    created_at bigint NOT NULL,
    base_version bigint NOT NULL,
    partial boolean NOT NULL,
    applied boolean NOT NULL,
    own_rows integer NOT NULL,
    rows integer NOT NULL,
    file text,
    row_numbers text NOT NULL,
    edits text NOT NULL
);
CREATE TABLE public.tsl_versions (
    version bigint NOT NULL,
    at bigint NOT NULL,
    token text NOT NULL,
    moved text COLLATE pg_catalog."C"
);
CREATE TABLE public.users (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    organisation text NOT NULL COLLATE pg_catalog."C",
    roles json NOT NULL,
    levels json NOT NULL,
    enabled boolean NOT NULL,
    password_hash text,
    must_change_password boolean NOT NULL,
    password_lapses_at bigint,
    version bigint NOT NULL
);
CREATE TABLE public.webhook (
    id integer NOT NULL,
    delivered bigint NOT NULL,
    busy_until bigint NOT NULL,
    turn bigint,
    failures integer NOT NULL,
    last_error text
);
CREATE TABLE public.wrong_passwords (
    user_id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    in_a_row integer NOT NULL,
    last_at bigint NOT NULL
);
INSERT INTO public.alembic_version VALUES ('0006');
INSERT INTO public.documentation VALUES (13, 'KITPA', 'BERZH', '2026-12-21', NULL, NULL, NULL, NULL, '{"name": "Kitepath Capital", "currency": "EUR", "limits": [], "values": {}, "figures_at": null, "was_halted": false}');
INSERT INTO public.events VALUES (1, 1797854400000000, 'member_added', 'info', 'ALPFR', 'Alpenfirn Clearing is admitted as a CM in EUR', NULL, NULL, 'ALPFR', NULL, '{"after":{"name":"Alpenfirn Clearing","clearer":null,"currency":"EUR"},"salt":"Kw--HIVIIJlq"}', '934b1492a872b18a5c9f478bc988874d2e0a4bebd2035d2277926b884fd8840f');
INSERT INTO public.events VALUES (2, 1797854400000000, 'member_added', 'info', 'BERZH', 'Bernholt Bank is admitted as a CM in EUR', NULL, NULL, 'BERZH', NULL, '{"after":{"name":"Bernholt Bank","clearer":null,"currency":"EUR"},"salt":"EHkxGj-JOsYs"}', '0fa1b5343eecc1d09e56f9929d8abc4846707de5a31e4159c80da432607b23f2');
INSERT INTO public.events VALUES (3, 1797854400000000, 'member_added', 'info', 'NOVLO', 'Nova Trading is admitted as an NCM of ALPFR', NULL, NULL, 'NOVLO', 'ALPFR', '{"after":{"name":"Nova Trading","clearer":"ALPFR","currency":"EUR"},"salt":"R1NgCPdAzDLU"}', 'c4a6d3164689c4a561d4dfa4d030cd1894cafa8490791a26e735f4856c59cea8');
INSERT INTO public.events VALUES (4, 1797854400000000, 'member_added', 'info', 'ORBAM', 'Orbam Markets is admitted as an NCM of ALPFR', NULL, NULL, 'ORBAM', 'ALPFR', '{"after":{"name":"Orbam Markets","clearer":"ALPFR","currency":"EUR"},"salt":"Tzp3NLpCuc9j"}', 'def4834eda7f6620aacaa1b337866a0b348f041dcbe47b186eea434707175fce');
INSERT INTO public.events VALUES (5, 1797854400000000, 'member_added', 'info', 'KITPA', 'Kitepath Capital is admitted as an NCM of BERZH', NULL, NULL, 'KITPA', 'BERZH', '{"after":{"name":"Kitepath Capital","clearer":"BERZH","currency":"EUR"},"salt":"y00VMSxDM6xW"}', '4f5b63a338b7be4f4f4309e03e608bf398ac668533b994dbe2cf87383d67d2e3');
INSERT INTO public.events VALUES (6, 1797854400000000, 'tsl_changed', 'info', NULL, 'TSL data set up: 3 products, 3 traders', NULL, NULL, NULL, NULL, '{"detail":{"version":1},"salt":"L9-inLzRTeEP"}', '3e3c04fb18d7ac625def366696a9ee54d4b557034a3363f145d85175661ef257');
INSERT INTO public.events VALUES (7, 1797858000000000, 'arp_limit_set', 'info', 'NOVLO', 'TMR level 3 set to 1,000,000 EUR', 'alp1', NULL, 'NOVLO', 'ALPFR', '{"after":{"maintainer":"ALPFR","risk_type":"TMR","level":3,"amount":"1000000","currency":"EUR","delay_ms":0,"delete_orders":true},"salt":"kKdmXsx0r6cF"}', 'eb29a74f27d3bc179dc872fbf80b223606080a725b8eb1b6ec55138563c87f48');
INSERT INTO public.events VALUES (8, 1797858000000000, 'tsl_changed', 'info', 'NOVLO', 'The clearer''s TSL for NOVLO in INDEX_FUTURES, on-book: not set → 500', 'alp1', NULL, 'NOVLO', 'ALPFR', '{"after":{"set_by":"clearer","participant":"NOVLO","product_group":"INDEX_FUTURES","user_group":null,"user":null,"product":null,"tsl_type":"on_book","limit":500},"detail":{"version":2},"salt":"TJTDJQRBRtUw"}', 'c568db381b70a329a86f53fee488b03481ffda692767b6d36007d09f26e6261a');
INSERT INTO public.events VALUES (9, 1797858000000000, 'pretrade_limit_set', 'info', 'NOVLO', 'Book limit FESX A set to volume 200', 'alp1', NULL, 'NOVLO', 'ALPFR', '{"after":{"volume":200,"delta_long":null,"delta_short":null,"vega_long":null,"vega_short":null},"detail":{"limit_type":"book","product":"FESX","account":"A","subgroup":null,"trader":null},"salt":"-K4Q1a8rLSgL"}', '8deff5928658fe378026bb93278de0363b6332768fa903e82db571bdedfb0677');
INSERT INTO public.events VALUES (10, 1797858000000000, 'pretrade_limit_set', 'info', 'NOVLO', 'Interval limit FESX A set to 50 transactions in 60 s, blocking at violation 1', 'alp1', NULL, 'NOVLO', 'ALPFR', '{"after":{"seconds":60,"violation_threshold":1,"max_transactions":50,"max_lots":null},"detail":{"limit_type":"interval","product":"FESX","account":"A","subgroup":null,"trader":null},"salt":"NycZ2OGen44I"}', 'fabe2c95e26d6b3279d08a0c37ad9319e7be99305aca7f331c0a09c200a2f233');
INSERT INTO public.events VALUES (11, 1797858000000000, 'request_created', 'info', 'KITPA', 'ber1 asks: Stop KITPA: Margin call missed', 'ber1', NULL, 'BERZH', NULL, '{"detail":{"request_id":"R12","command_type":"stop_member"},"salt":"cnaE3bWRGZ6n"}', '3e66ab583ef4be54d4c53973f8218cfb500430e4e87b4f8b4b847f28f0cbf6ed');
INSERT INTO public.events VALUES (12, 1797858000000000, 'request_approved', 'info', 'KITPA', 'ber2 approved: Stop KITPA: Margin call missed', 'ber1', 'ber2', 'BERZH', NULL, '{"detail":{"request_id":"R12","command_type":"stop_member"},"salt":"MGta8-S62MrI"}', '0293b9fd46e44b26dc3d7149e561b79e6820f4a27bb991030f7e66e583077b32');
INSERT INTO public.events VALUES (13, 1797858000000000, 'member_stopped', 'warning', 'KITPA', 'Stopped by BERZH: Margin call missed', 'ber1', 'ber2', 'KITPA', 'BERZH', '{"before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"salt":"qT1GCdkfquEk"}', 'f0df949a35c9333102691d52f540c772fd6e7162a709c05484216a36edfdc709');
INSERT INTO public.events VALUES (14, 1797858000000000, 'member_halted', 'critical', 'KITPA', 'KITPA is halted: stopped', 'ber1', 'ber2', 'KITPA', 'BERZH', '{"before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"salt":"BkSwbHQvSiaG"}', 'f9e4d39d9a5815d127410f294f773b659f64bb24d5f334b23bc06a1ad9550d03');
INSERT INTO public.events VALUES (15, 1797858000000000, 'legal_message', 'info', 'KITPA', 'To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.', 'ber1', 'ber2', 'KITPA', 'BERZH', '{"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind f\u00fcr KITPA ausgesetzt; offene Auftr\u00e4ge und Quotes wurden gel\u00f6scht."},"recipient":"KITPA","tid":"KITPA","salt":"enO1XY09xIX-"}', 'e4667b3ca1eb26dcde902e2dac85a164520dbaad4e7a29f1552568f240661c61');
INSERT INTO public.events VALUES (16, 1797858000000000, 'legal_message', 'info', 'KITPA', 'To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.', 'ber1', 'ber2', 'BERZH', NULL, '{"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind f\u00fcr KITPA ausgesetzt; offene Auftr\u00e4ge und Quotes wurden gel\u00f6scht."},"recipient":"BERZH","tid":"KITPA","salt":"Xzqf4fEZMeY5"}', '4c7588b156cd60a7c222ebb16fc133f32c85da7f3f90148e5f341b45c5a64dca');
INSERT INTO public.events VALUES (17, 1797858000000000, 'request_created', 'info', 'NOVLO', 'alp1 asks: Stop NOVLO: Waits for a second user', 'alp1', NULL, 'ALPFR', NULL, '{"detail":{"request_id":"R15","command_type":"stop_member"},"salt":"YRV05zcHx4ux"}', '578a90941ad012b66672db5f525ce3447b82600f7e96268572c41720bfb8c911');
INSERT INTO public.events VALUES (18, 1797858000000000, 'fx_prices_imported', 'info', NULL, 'FX prices from 2026-11-06 to 2026-12-18 imported: AUD/USD', 'ops1', NULL, NULL, NULL, '{"before":{},"after":{},"salt":"j9FJPDeD2Xq1"}', '394d2108d2b46b325c6f7d84ac2f625ed5a280d78a370a30a45f4bc1c7f4170e');
INSERT INTO public.events VALUES (19, 1797858000000000, 'fx_positions_imported', 'info', NULL, '2 FX positions of 2026-12-18 imported: AUD/USD', 'ops1', NULL, NULL, NULL, '{"after":{"day":"2026-12-18","net":{"AUD/USD":0}},"salt":"GLwO-jqi5o7T"}', 'a9bb71e4a0f65cd761ce323632c1c8137a64d2e2c18058c042c866463b398809');
INSERT INTO public.events VALUES (20, 1797858000000000, 'dmp_opened', 'critical', NULL, 'DMP-1 opened for ORBAM (300 long AUD/USD) until Mon 21 Dec 17:00: ORBAM has failed', 'ops1', NULL, '*', NULL, '{"detail":{"case":"DMP-1","defaulter":"ORBAM","positions":{"AUD/USD":300}},"alert":true,"salt":"B-4AUKSOB9eJ"}', '09aef0f734335078ae9840f0adeff9a7bc88d1e1a4da29c38d4a1557fce3e0d5');
INSERT INTO public.figures VALUES ('NOVLO', '{"total_margin": "400000.50"}', '\x000000b448cada4100000000026a1841000000000000000000000000000000000000000000000000', 1797858000000000, 5);
INSERT INTO public.fx_cases VALUES ('DMP-1', 'DMP', 1, true, '{"id": "DMP-1", "version": 20, "stage": "trading", "defaulter": "ORBAM", "notice": "ORBAM has failed", "seed": 5, "opened_at": "2026-12-21T13:00:00Z", "ends_at": "2026-12-21T16:00:00Z", "ended_at": null, "positions": {"AUD/USD": 300}, "unattributed": {}, "offers": []}');
INSERT INTO public.fx_contracts VALUES ('AUD/USD', 19, '2026-12-18', NULL, NULL);
INSERT INTO public.fx_positions VALUES ('AUD/USD', '2026-12-18', 'ORBAM', 'P1', 'own', 300, 300);
INSERT INTO public.fx_positions VALUES ('AUD/USD', '2026-12-18', 'ALPFR', 'P1', 'own', -300, -300);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-06', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-09', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-10', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-11', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-12', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-13', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-16', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-17', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-18', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-19', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-20', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-23', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-24', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-25', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-26', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-27', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-11-30', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-01', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-02', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-03', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-04', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-07', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-08', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-09', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-10', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-11', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-14', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-15', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-16', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-17', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.fx_prices VALUES ('AUD/USD', '2026-12-18', '1', '1.0001', '1', 10, NULL, NULL);
INSERT INTO public.head VALUES (1, 20, '09aef0f734335078ae9840f0adeff9a7bc88d1e1a4da29c38d4a1557fce3e0d5', 1797858000000000, 21, 1, '2026-12-21', 'blank');
INSERT INTO public.idempotency VALUES ('alp1', '5c90c7246c284c9886d6f4e5cb6f58f8', 'e2e05977aeeff97542b98580d8a8f18357be07211fa6ca483d5b4b512fce227f', '{"events":[{"type":"arp_limit_set","text":"TMR level 3 set to 1,000,000 EUR","severity":"info","member":"NOVLO","before":null,"after":{"maintainer":"ALPFR","risk_type":"TMR","level":3,"amount":"1000000","currency":"EUR","delay_ms":0,"delete_orders":true},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('alp1', '29294811f97247e3b0650b66d97c7774', '2c215ccedf31cf9e907d1dc8e00db3879f6daa5860aa2a88da203ce1495612fe', '{"events":[{"type":"tsl_changed","text":"The clearer''s TSL for NOVLO in INDEX_FUTURES, on-book: not set → 500","severity":"info","member":"NOVLO","before":null,"after":{"set_by":"clearer","participant":"NOVLO","product_group":"INDEX_FUTURES","user_group":null,"user":null,"product":null,"tsl_type":"on_book","limit":500},"detail":{"version":2},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{"version":2},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('alp1', '55358428b96246b890f5b4568de6b1a3', 'b3402767127bcdc4fef86725ceaab7e53b3fc5d5728519cc85b2eb13347dc61d', '{"events":[{"type":"pretrade_limit_set","text":"Book limit FESX A set to volume 200","severity":"info","member":"NOVLO","before":null,"after":{"volume":200,"delta_long":null,"delta_short":null,"vega_long":null,"vega_short":null},"detail":{"limit_type":"book","product":"FESX","account":"A","subgroup":null,"trader":null},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('alp1', 'f370a159a3f2489681916da5d1b5f37c', '3f543698dad9124e43b042a50d30b801563a149977823d02d64cf64e251035ae', '{"events":[{"type":"pretrade_limit_set","text":"Interval limit FESX A set to 50 transactions in 60 s, blocking at violation 1","severity":"info","member":"NOVLO","before":null,"after":{"seconds":60,"violation_threshold":1,"max_transactions":50,"max_lots":null},"detail":{"limit_type":"interval","product":"FESX","account":"A","subgroup":null,"trader":null},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('feed', '5eda4f83c4304d99bdee8a821e49a3f9', '1b1f3dbd6c5300d2bde720d99828ae8efc9be6234eadd3fe1ed347a1b06ec75d', '[0,0,0,{"reason":"tsl","message":"501 is above TRD001''s on_book TSL of 500 in FESX","limit":500,"actual":501}]', 1797944400000000);
INSERT INTO public.idempotency VALUES ('feed', '0816b2f2b7f84e459718220940a15c4a', 'e43ee9f1d0578f875f81f0f671d059288bd18fefb850bb85fe1364502f0669c9', '[0,0]', 1797944400000000);
INSERT INTO public.idempotency VALUES ('ber1', '08dcfc54bfee4e428a13da658b7ec69e', 'ca787ecab85224d78dfab218990cb69921f8090acc614bf70765803bfe4b3307', '{"events":[{"type":"member_stopped","text":"Stopped by BERZH: Margin call missed","severity":"warning","member":"KITPA","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"KITPA is halted: stopped","severity":"critical","member":"KITPA","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"KITPA","tid":"KITPA"},{"type":"legal_message","text":"To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"BERZH","tid":"KITPA"}],"warnings":[],"result":{},"status":"pending","request_id":"R12","expires_at":"2026-12-21T13:15:00Z","preview":false,"needs_second_user":true}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('ber2', '624c1bcab6e64b4d97231d49dc8884c4', '09d8a71bfd3204962cd720fc41ec668e4a2f15099673d91cf83cde43e475ecab', '{"events":[{"type":"request_approved","text":"ber2 approved: Stop KITPA: Margin call missed","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"request_id":"R12","command_type":"stop_member"},"alert":false,"recipient":null,"tid":null},{"type":"member_stopped","text":"Stopped by BERZH: Margin call missed","severity":"warning","member":"KITPA","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"KITPA is halted: stopped","severity":"critical","member":"KITPA","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"KITPA","tid":"KITPA"},{"type":"legal_message","text":"To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"BERZH","tid":"KITPA"}],"warnings":[],"result":{},"status":"done","request_id":"R12","expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('alp1', '986300271cdb42e69c2ff34919c41181', '5b505c26aacfb57e305b0dfd05df0f231e81918f273d15bc584d0b1599d6ad90', '{"events":[{"type":"member_stopped","text":"Stopped by ALPFR: Waits for a second user","severity":"warning","member":"NOVLO","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"ALPFR","reason":"Waits for a second user","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"NOVLO is halted: stopped","severity":"critical","member":"NOVLO","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To NOVLO: NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","severity":"info","member":"NOVLO","before":null,"after":null,"detail":{"reason":"stop","en":"NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","de":"NOVLO wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für NOVLO ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"NOVLO","tid":"NOVLO"},{"type":"legal_message","text":"To ALPFR: NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","severity":"info","member":"NOVLO","before":null,"after":null,"detail":{"reason":"stop","en":"NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","de":"NOVLO wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für NOVLO ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"ALPFR","tid":"NOVLO"},{"type":"orders_deleted","text":"2 orders and quotes deleted for good (110 lots): NOVLO is halted","severity":"warning","member":"NOVLO","before":null,"after":null,"detail":{"cause":"halt","count":2,"lots":110,"order_ids":["A","B"]},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"pending","request_id":"R15","expires_at":"2026-12-21T13:15:00Z","preview":false,"needs_second_user":true}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('ops1', '8a4d19562b4a48838b084637cab803b0', '168b7e1a29f8837c1c7fd802f1aa5b101b7252c580bbca78e7dcf41ca8e7998e', '{"events":[{"type":"fx_prices_imported","text":"FX prices from 2026-11-06 to 2026-12-18 imported: AUD/USD","severity":"info","member":null,"before":{},"after":{},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('ops1', '2c8a4b4737154ef59186470513b8cf25', '77568a91223f0fb557b2497bafc7e6a3ce5aa3d0d3b3f9ee8b97a0595dadff35', '{"events":[{"type":"fx_positions_imported","text":"2 FX positions of 2026-12-18 imported: AUD/USD","severity":"info","member":null,"before":null,"after":{"day":"2026-12-18","net":{"AUD/USD":0}},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.idempotency VALUES ('ops1', '312c634d049f42eaab6ee4bec9595478', '2de2c2efda982ae4237ffff214cd0e1621c2a90d0492d8758e8fc42541b8cb13', '{"events":[{"type":"dmp_opened","text":"DMP-1 opened for ORBAM (300 long AUD/USD) until Mon 21 Dec 17:00: ORBAM has failed","severity":"critical","member":null,"before":null,"after":null,"detail":{"case":"DMP-1","defaulter":"ORBAM","positions":{"AUD/USD":300}},"alert":true,"recipient":null,"tid":null}],"warnings":["ORBAM can still trade. Opening a DMP does not stop it."],"result":{"case":"DMP-1"},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}', 1798462800000000);
INSERT INTO public.maxima VALUES ('HOUSE', 'users', 3, 0);
INSERT INTO public.maxima VALUES ('ALPFR', 'users', 3, 0);
INSERT INTO public.maxima VALUES ('BERZH', 'users', 3, 0);
INSERT INTO public.maxima VALUES ('NOVLO', 'users', 3, 0);
INSERT INTO public.member_history VALUES ('ALPFR', 1, 1797854400000000, '{"id": "ALPFR", "name": "Alpenfirn Clearing", "clearer": null, "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 1, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('BERZH', 1, 1797854400000000, '{"id": "BERZH", "name": "Bernholt Bank", "clearer": null, "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 2, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('NOVLO', 1, 1797854400000000, '{"id": "NOVLO", "name": "Nova Trading", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 3, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('ORBAM', 1, 1797854400000000, '{"id": "ORBAM", "name": "Orbam Markets", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 4, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('KITPA', 1, 1797854400000000, '{"id": "KITPA", "name": "Kitepath Capital", "clearer": "BERZH", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 5, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('NOVLO', 3, 1797858000000000, '{"id": "NOVLO", "name": "Nova Trading", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 3, "standing": {"next_currency": null, "halted_since": null, "limits": [["ALPFR", "TMR", 3, "1000000", 0, true, 7]], "breaches": [], "interventions": []}}');
INSERT INTO public.member_history VALUES ('KITPA', 14, 1797858000000000, '{"id": "KITPA", "name": "Kitepath Capital", "clearer": "BERZH", "currency": "EUR", "status": "HALT", "delay_ms": 0, "version": 13, "standing": {"next_currency": null, "halted_since": "2026-12-21T13:00:00+00:00", "limits": [], "breaches": [], "interventions": [["clearer_stop", "2026-12-21T13:00:00+00:00", "ber1", "Margin call missed", 0]]}}');
INSERT INTO public.members VALUES ('ALPFR', 'Alpenfirn Clearing', NULL, 'EUR', 'ACTIVE', 0, 1, 1, '{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO public.members VALUES ('BERZH', 'Bernholt Bank', NULL, 'EUR', 'ACTIVE', 0, 2, 1, '{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO public.members VALUES ('ORBAM', 'Orbam Markets', 'ALPFR', 'EUR', 'ACTIVE', 0, 4, 1, '{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO public.members VALUES ('NOVLO', 'Nova Trading', 'ALPFR', 'EUR', 'ACTIVE', 0, 3, 3, '{"next_currency": null, "halted_since": null, "limits": [["ALPFR", "TMR", 3, "1000000", 0, true, 7]], "breaches": [], "interventions": []}');
INSERT INTO public.members VALUES ('KITPA', 'Kitepath Capital', 'BERZH', 'EUR', 'HALT', 0, 13, 14, '{"next_currency": null, "halted_since": "2026-12-21T13:00:00+00:00", "limits": [], "breaches": [], "interventions": [["clearer_stop", "2026-12-21T13:00:00+00:00", "ber1", "Margin call missed", 0]]}');
INSERT INTO public.open_alerts VALUES ('HOUSE', 14);
INSERT INTO public.open_alerts VALUES ('KITPA', 14);
INSERT INTO public.open_alerts VALUES ('BERZH', 14);
INSERT INTO public.open_alerts VALUES ('HOUSE', 20);
INSERT INTO public.open_alerts VALUES ('ALPFR', 20);
INSERT INTO public.open_alerts VALUES ('BERZH', 20);
INSERT INTO public.open_alerts VALUES ('ORBAM', 20);
INSERT INTO public.open_alerts VALUES ('NOVLO', 20);
INSERT INTO public.open_alerts VALUES ('KITPA', 20);
INSERT INTO public.pretrade_book_limits VALUES ('FESXANOVLO', 'NOVLO', 'FESX', 'A', '', '', 9, 200, NULL, NULL, NULL, NULL, false);
INSERT INTO public.pretrade_interval_limits VALUES ('FESXANOVLO', 'NOVLO', 'FESX', 'A', '', '', 10, 60, 1, 50, NULL, false);
INSERT INTO public.pretrade_journal VALUES (1, 'c469cea57dc1f662', 7, '{"counts":{"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[0,0,0,0,0,0,0]}}');
INSERT INTO public.pretrade_journal VALUES (2, 'a95ec78e0f6fe828', 8, '{"counts":{"interval\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[0,0,0,0]}}');
INSERT INTO public.pretrade_journal VALUES (7, '847ac274c66f8e81', 9, '{"orders":[["A",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],100,1797858000000],["B",["NOVLO","TRD001","TRD","FESX","A","sell","","on_book","order","",true,true,"",""],50,1797858000000],["C",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],5,1797858000000]],"counts":{"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[155,105,50,0,0,0,0],"interval\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[1797858060000,3,155,0]}}');
INSERT INTO public.pretrade_journal VALUES (10, '8e30302529af6e94', 10, '{"gone":[["NOVLO","C"]],"orders":[["A",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],60,1797858000000]],"counts":{"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[110,60,50,0,0,0,0]}}');
INSERT INTO public.pretrade_refusal_tallies VALUES ('NOVLO', 1, '{"tsl": 1}', 1797858000000000, 1797858900000000, NULL);
INSERT INTO public.pretrade_refusals VALUES ('NOVLO', 0, 90000, 1797858000000, 'NOVLO', 'TRD001', 'FESX', 'add', 'REFUSED', 'tsl', '501 is above TRD001''s on_book TSL of 500 in FESX', 500, 501, false);
INSERT INTO public.requests VALUES ('R12', 11, 'approved', 'BERZH', 'ber1', 1797858000000000, 1797858900000000, 'stop_release', 'stop_member', 'KITPA', 'Stop KITPA: Margin call missed', 'ber2', 1797858000000000, '{"member": "KITPA", "reason": "Margin call missed", "type": "stop_member"}');
INSERT INTO public.requests VALUES ('R15', 17, 'pending', 'ALPFR', 'alp1', 1797858000000000, 1797858900000000, 'stop_release', 'stop_member', 'NOVLO', 'Stop NOVLO: Waits for a second user', NULL, NULL, '{"member": "NOVLO", "reason": "Waits for a second user", "type": "stop_member"}');
INSERT INTO public.revisions VALUES ('roster', 'e8348c0824b99602');
INSERT INTO public.revisions VALUES ('figures', '2a0fbc83440133b7');
INSERT INTO public.revisions VALUES ('tsl', 'bf8eff0d27ec530d');
INSERT INTO public.revisions VALUES ('pretrade_limits', '55950f1ca3325cad');
INSERT INTO public.revisions VALUES ('members', 'cf0f6bfb3dd6c258');
INSERT INTO public.revisions VALUES ('fx', '4d012a7bcafccb00');
INSERT INTO public.tokens VALUES ('99c7dd16aa2c50ef8e399a5c73325e8851f8ca7ce1529d61bceaa33023a617e1', 'f484185d', 'alp1', 1797858000000000, 2113218000000000);
INSERT INTO public.tokens VALUES ('d68ff34ac35cc0f871454ba7d3d37f233c55927f61dd0c423f7e4fa7f6821831', '414c801e', 'feed', 1797858000000000, 2113218000000000);
INSERT INTO public.tokens VALUES ('1ab131889f35bf72e84d006f84bf21755967d80a1826c6027e812dc848199610', 'b21e9a91', 'ber1', 1797858000000000, 2113218000000000);
INSERT INTO public.tokens VALUES ('70c00afd0a8d8129c9977c377b901a26b86319f7baab004593400021e9e56de9', '6471a18f', 'ber2', 1797858000000000, 2113218000000000);
INSERT INTO public.tokens VALUES ('9108f7b2dc8e0440bd3995197611f1ff4f7f1bbc7284ed5ec2e10eb86bf980a2', 'f942dd1a', 'nov1', 1797858000000000, 2113218000000000);
INSERT INTO public.tokens VALUES ('c53c3dea2edcee96d908b3e5cdd6570c1b455c8f00d712babd55c012e6d6de3c', 'ff811b8f', 'ops1', 1797858000000000, 2113218000000000);
INSERT INTO public.tsl_changes VALUES (1, 'exchange', '', '{"products":[["FESX","INDEX_FUTURES","future"],["FDAX","INDEX_FUTURES","future"],["OESX","INDEX_OPTIONS","option"]]}');
INSERT INTO public.tsl_changes VALUES (1, 'participant', 'NOVLO', '{"users":[["NOVLO","TRD001","DESK1","TRD",true],["NOVLO","TRD002","DESK1","TRD",true],["NOVLO","TRD003",null,"TRD",true]]}');
INSERT INTO public.tsl_changes VALUES (2, 'clearer', 'NOVLO', '{"limits":[["clearer","NOVLO","INDEX_FUTURES",null,null,null,"on_book",500]]}');
INSERT INTO public.tsl_drafts VALUES ('5c50a4d160', NULL, 'NOVLO', 'Untitled', 'nov1', 1797858000000000, 2, false, false, 1, 1, NULL, '[]', '{"limits":[["participant","NOVLO","INDEX_FUTURES","DESK1",null,null,"on_book",9]]}');
INSERT INTO public.tsl_versions VALUES (1, 1797854400000000, '52fe0ba0a96b13b3', NULL);
INSERT INTO public.tsl_versions VALUES (2, 1797858000000000, 'bf8eff0d27ec530d', NULL);
INSERT INTO public.users VALUES ('ops1', '', 'HOUSE', '["risk_manager", "risk_limit_manager", "risk_manager_view", "service_administrator", "cm_service_administrator", "house_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "reference_data": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$Qg++uvrS31ILa7OL29u5tA$g/RVGUJQibgwuMdAaB5wf8AXIYVvwIrsjIx7kBQNZxA', false, NULL, 1);
INSERT INTO public.users VALUES ('ops2', '', 'HOUSE', '["risk_manager", "risk_limit_manager", "risk_manager_view", "service_administrator", "cm_service_administrator", "house_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "reference_data": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$Qg++uvrS31ILa7OL29u5tA$g/RVGUJQibgwuMdAaB5wf8AXIYVvwIrsjIx7kBQNZxA', false, NULL, 1);
INSERT INTO public.users VALUES ('feed', '', 'HOUSE', '["feed"]', '{}', true, '$argon2id$v=19$m=256,t=1,p=1$BEtz0bhWpa4he7vdXiwqbA$DlrRecr/An1fJl5aAqm6chxE9V0JcjzYY/9qFOaQtO4', false, NULL, 1);
INSERT INTO public.users VALUES ('alp1', '', 'ALPFR', '["risk_manager", "cm_service_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$T3910L0WZi6PKoS9mcFmOw$ez1Y83iQTVcJJqwt9yhHcsR/Z3/RZSdva4oeaeOjqp8', false, NULL, 1);
INSERT INTO public.users VALUES ('alp2', '', 'ALPFR', '["risk_manager", "cm_service_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$T3910L0WZi6PKoS9mcFmOw$ez1Y83iQTVcJJqwt9yhHcsR/Z3/RZSdva4oeaeOjqp8', false, NULL, 1);
INSERT INTO public.users VALUES ('alpview', '', 'ALPFR', '["risk_manager_view"]', '{}', true, '$argon2id$v=19$m=256,t=1,p=1$82x4udtF7zRbjDhZr2d2RQ$JZtELjGv9AzcNh0oeZbp4O7CLqEQ+b8zF7JQG4VY/BY', false, NULL, 1);
INSERT INTO public.users VALUES ('ber1', '', 'BERZH', '["risk_manager", "cm_service_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$3vDb8Rc6MnL0cWtySSlTRQ$dgw3HiOLE1TNcNn2hqWn5UCSQTHynjBgf5VJsdocS6U', false, NULL, 1);
INSERT INTO public.users VALUES ('ber2', '', 'BERZH', '["risk_manager", "cm_service_administrator"]', '{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$3vDb8Rc6MnL0cWtySSlTRQ$dgw3HiOLE1TNcNn2hqWn5UCSQTHynjBgf5VJsdocS6U', false, NULL, 1);
INSERT INTO public.users VALUES ('nov1', '', 'NOVLO', '["risk_limit_manager", "service_administrator"]', '{"limits": 3, "own_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$+UKZKGNL+ZTBDK/zMwN6RA$/SpzwYbHoQPL2zaavpH6QF+gWMuonOfHLW/a2wCaIrQ', false, NULL, 1);
INSERT INTO public.users VALUES ('nov2', '', 'NOVLO', '["risk_limit_manager", "service_administrator"]', '{"limits": 3, "own_tsl": 3, "users": 3, "default_management": 3, "shift": 3}', true, '$argon2id$v=19$m=256,t=1,p=1$+UKZKGNL+ZTBDK/zMwN6RA$/SpzwYbHoQPL2zaavpH6QF+gWMuonOfHLW/a2wCaIrQ', false, NULL, 1);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkey PRIMARY KEY (version_num);
ALTER TABLE ONLY public.default_fund
    ADD CONSTRAINT pk_default_fund PRIMARY KEY (id);
ALTER TABLE ONLY public.documentation
    ADD CONSTRAINT pk_documentation PRIMARY KEY (stop);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT pk_events PRIMARY KEY (seq);
ALTER TABLE ONLY public.figures
    ADD CONSTRAINT pk_figures PRIMARY KEY (member);
ALTER TABLE ONLY public.fx_cases
    ADD CONSTRAINT pk_fx_cases PRIMARY KEY (id);
ALTER TABLE ONLY public.fx_contracts
    ADD CONSTRAINT pk_fx_contracts PRIMARY KEY (contract);
ALTER TABLE ONLY public.fx_draws
    ADD CONSTRAINT pk_fx_draws PRIMARY KEY (case_id, contract);
ALTER TABLE ONLY public.fx_positions
    ADD CONSTRAINT pk_fx_positions PRIMARY KEY (contract, day, member, account);
ALTER TABLE ONLY public.fx_prices
    ADD CONSTRAINT pk_fx_prices PRIMARY KEY (contract, day);
ALTER TABLE ONLY public.fx_terminations
    ADD CONSTRAINT pk_fx_terminations PRIMARY KEY (case_id, contract, member, account);
ALTER TABLE ONLY public.handovers
    ADD CONSTRAINT pk_handovers PRIMARY KEY (organisation, seq);
ALTER TABLE ONLY public.head
    ADD CONSTRAINT pk_head PRIMARY KEY (id);
ALTER TABLE ONLY public.idempotency
    ADD CONSTRAINT pk_idempotency PRIMARY KEY (user_id, key);
ALTER TABLE ONLY public.maxima
    ADD CONSTRAINT pk_maxima PRIMARY KEY (organisation, privilege);
ALTER TABLE ONLY public.member_history
    ADD CONSTRAINT pk_member_history PRIMARY KEY (member, tick);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT pk_members PRIMARY KEY (id);
ALTER TABLE ONLY public.open_alerts
    ADD CONSTRAINT pk_open_alerts PRIMARY KEY (organisation, seq);
ALTER TABLE ONLY public.pretrade_book_limits
    ADD CONSTRAINT pk_pretrade_book_limits PRIMARY KEY (scope);
ALTER TABLE ONLY public.pretrade_compaction_lease
    ADD CONSTRAINT pk_pretrade_compaction_lease PRIMARY KEY (id);
ALTER TABLE ONLY public.pretrade_deactivated_contracts
    ADD CONSTRAINT pk_pretrade_deactivated_contracts PRIMARY KEY (product, contract);
ALTER TABLE ONLY public.pretrade_interval_limits
    ADD CONSTRAINT pk_pretrade_interval_limits PRIMARY KEY (scope);
ALTER TABLE ONLY public.pretrade_journal
    ADD CONSTRAINT pk_pretrade_journal PRIMARY KEY ("position");
ALTER TABLE ONLY public.pretrade_refusal_tallies
    ADD CONSTRAINT pk_pretrade_refusal_tallies PRIMARY KEY (organisation);
ALTER TABLE ONLY public.pretrade_refusals
    ADD CONSTRAINT pk_pretrade_refusals PRIMARY KEY (organisation, slot);
ALTER TABLE ONLY public.pretrade_trader_stops
    ADD CONSTRAINT pk_pretrade_trader_stops PRIMARY KEY (member, trader, stopped_by);
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT pk_requests PRIMARY KEY (id);
ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT pk_revisions PRIMARY KEY (topic);
ALTER TABLE ONLY public.snapshots
    ADD CONSTRAINT pk_snapshots PRIMARY KEY (member);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT pk_tokens PRIMARY KEY (hash);
ALTER TABLE ONLY public.tsl_changes
    ADD CONSTRAINT pk_tsl_changes PRIMARY KEY (version, party, participant);
ALTER TABLE ONLY public.tsl_drafts
    ADD CONSTRAINT pk_tsl_drafts PRIMARY KEY (id);
ALTER TABLE ONLY public.tsl_versions
    ADD CONSTRAINT pk_tsl_versions PRIMARY KEY (version);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT pk_users PRIMARY KEY (id);
ALTER TABLE ONLY public.webhook
    ADD CONSTRAINT pk_webhook PRIMARY KEY (id);
ALTER TABLE ONLY public.wrong_passwords
    ADD CONSTRAINT pk_wrong_passwords PRIMARY KEY (user_id, source);
CREATE INDEX ix_documentation_clearer_completed_at ON public.documentation USING btree (clearer, completed_at);
CREATE INDEX ix_documentation_member ON public.documentation USING btree (member);
CREATE INDEX ix_events_at ON public.events USING btree (at);
CREATE INDEX ix_events_member_seq ON public.events USING btree (member, seq);
CREATE INDEX ix_events_type_seq ON public.events USING btree (type, seq);
CREATE INDEX ix_fx_cases_running ON public.fx_cases USING btree (running);
CREATE INDEX ix_idempotency_expires_at ON public.idempotency USING btree (expires_at);
CREATE INDEX ix_member_history_member_at_tick ON public.member_history USING btree (member, at, tick);
CREATE INDEX ix_members_clearer ON public.members USING btree (clearer);
CREATE INDEX ix_pretrade_book_limits_blocked ON public.pretrade_book_limits USING btree (member) WHERE blocked;
CREATE INDEX ix_pretrade_book_limits_member ON public.pretrade_book_limits USING btree (member);
CREATE INDEX ix_pretrade_interval_limits_blocked ON public.pretrade_interval_limits USING btree (member) WHERE blocked;
CREATE INDEX ix_pretrade_interval_limits_member ON public.pretrade_interval_limits USING btree (member);
CREATE INDEX ix_requests_seq ON public.requests USING btree (seq);
CREATE INDEX ix_requests_status_expires_at ON public.requests USING btree (status, expires_at);
CREATE INDEX ix_tokens_user_id ON public.tokens USING btree (user_id);
CREATE INDEX ix_tsl_drafts_extends ON public.tsl_drafts USING btree (extends);
CREATE INDEX ix_tsl_drafts_organisation ON public.tsl_drafts USING btree (organisation);
CREATE INDEX ix_tsl_versions_at ON public.tsl_versions USING btree (at);
CREATE INDEX ix_users_organisation ON public.users USING btree (organisation);
