BEGIN TRANSACTION;
CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY NOT NULL);
INSERT INTO "alembic_version" VALUES('0006');
CREATE TABLE default_fund (
	id INTEGER NOT NULL, 
	version BIGINT NOT NULL, 
	state JSON NOT NULL, 
	CONSTRAINT pk_default_fund PRIMARY KEY (id)
);
CREATE TABLE documentation (
	stop BIGINT NOT NULL, 
	member TEXT NOT NULL, 
	clearer TEXT NOT NULL, 
	due_on DATE NOT NULL, 
	completed_at BIGINT, 
	deletion BIGINT, 
	revocation BIGINT, 
	statement BIGINT, 
	standing JSON NOT NULL, 
	CONSTRAINT pk_documentation PRIMARY KEY (stop)
);
INSERT INTO "documentation" VALUES(13,'KITPA','BERZH','2026-12-21',NULL,NULL,NULL,NULL,'{"name": "Kitepath Capital", "currency": "EUR", "limits": [], "values": {}, "figures_at": null, "was_halted": false}');
CREATE TABLE events (
	seq INTEGER NOT NULL, 
	at BIGINT NOT NULL, 
	type TEXT NOT NULL, 
	severity TEXT NOT NULL, 
	member TEXT, 
	text TEXT NOT NULL, 
	requested_by TEXT, 
	approved_by TEXT, 
	reader TEXT, 
	second_reader TEXT, 
	body TEXT NOT NULL, 
	hash TEXT NOT NULL, 
	CONSTRAINT pk_events PRIMARY KEY (seq)
);
INSERT INTO "events" VALUES(1,1797854400000000,'member_added','info','ALPFR','Alpenfirn Clearing is admitted as a CM in EUR',NULL,NULL,'ALPFR',NULL,'{"after":{"name":"Alpenfirn Clearing","clearer":null,"currency":"EUR"},"salt":"lgxAJCvnL48Q"}','537161e99412bbd6a8218283c85157425386d15c0bb429cc0e508ff851482e8a');
INSERT INTO "events" VALUES(2,1797854400000000,'member_added','info','BERZH','Bernholt Bank is admitted as a CM in EUR',NULL,NULL,'BERZH',NULL,'{"after":{"name":"Bernholt Bank","clearer":null,"currency":"EUR"},"salt":"R4hU0t8xcTYM"}','cebfe8ee8ed6da31963e1b3994c2aee7d5c8928e927a857098dc7fc08f365431');
INSERT INTO "events" VALUES(3,1797854400000000,'member_added','info','NOVLO','Nova Trading is admitted as an NCM of ALPFR',NULL,NULL,'NOVLO','ALPFR','{"after":{"name":"Nova Trading","clearer":"ALPFR","currency":"EUR"},"salt":"jGoPqSsuSig8"}','01fe16a3ac8c781f0c671edb9190e7b595465d26b3aeb99e9f5fd82f53e392cf');
INSERT INTO "events" VALUES(4,1797854400000000,'member_added','info','ORBAM','Orbam Markets is admitted as an NCM of ALPFR',NULL,NULL,'ORBAM','ALPFR','{"after":{"name":"Orbam Markets","clearer":"ALPFR","currency":"EUR"},"salt":"ed_vV7cB0Y4A"}','5dd161d3dc493dd963c3195235b786b9e71f63e991fb1b5a294d7b16af81bc44');
INSERT INTO "events" VALUES(5,1797854400000000,'member_added','info','KITPA','Kitepath Capital is admitted as an NCM of BERZH',NULL,NULL,'KITPA','BERZH','{"after":{"name":"Kitepath Capital","clearer":"BERZH","currency":"EUR"},"salt":"LnvIk2KU74S6"}','8fc67272ab0dd20cf6c357b97ce72f9d7154c834337bd989fce91d92691f595b');
INSERT INTO "events" VALUES(6,1797854400000000,'tsl_changed','info',NULL,'TSL data set up: 3 products, 3 traders',NULL,NULL,NULL,NULL,'{"detail":{"version":1},"salt":"o-Gv8tPqxr3I"}','187380ccf9c2c877d8392c8fde1085e7829c4c3913f4f0bc6754f048f1c3ca94');
INSERT INTO "events" VALUES(7,1797858000000000,'arp_limit_set','info','NOVLO','TMR level 3 set to 1,000,000 EUR','alp1',NULL,'NOVLO','ALPFR','{"after":{"maintainer":"ALPFR","risk_type":"TMR","level":3,"amount":"1000000","currency":"EUR","delay_ms":0,"delete_orders":true},"salt":"IktLyuEFlXWo"}','b6f856e5592d2e4f592206cd9de008dbbf8298ae253684118e3ab3bdeb5271de');
INSERT INTO "events" VALUES(8,1797858000000000,'tsl_changed','info','NOVLO','The clearer''s TSL for NOVLO in INDEX_FUTURES, on-book: not set → 500','alp1',NULL,'NOVLO','ALPFR','{"after":{"set_by":"clearer","participant":"NOVLO","product_group":"INDEX_FUTURES","user_group":null,"user":null,"product":null,"tsl_type":"on_book","limit":500},"detail":{"version":2},"salt":"phMVeFUMsn3h"}','5d600a1dfa76b3faa31862e3f7e0b964ee1dc7a975d00032c18ac0f481e7db11');
INSERT INTO "events" VALUES(9,1797858000000000,'pretrade_limit_set','info','NOVLO','Book limit FESX A set to volume 200','alp1',NULL,'NOVLO','ALPFR','{"after":{"volume":200,"delta_long":null,"delta_short":null,"vega_long":null,"vega_short":null},"detail":{"limit_type":"book","product":"FESX","account":"A","subgroup":null,"trader":null},"salt":"i6t9jgubUejQ"}','9e32fb972790270099f25734a132af0a3c1e690421905101d19405401ad6d9e9');
INSERT INTO "events" VALUES(10,1797858000000000,'pretrade_limit_set','info','NOVLO','Interval limit FESX A set to 50 transactions in 60 s, blocking at violation 1','alp1',NULL,'NOVLO','ALPFR','{"after":{"seconds":60,"violation_threshold":1,"max_transactions":50,"max_lots":null},"detail":{"limit_type":"interval","product":"FESX","account":"A","subgroup":null,"trader":null},"salt":"7Vzb1qi7ax75"}','3cbd6c2aaea70ffbb3a886078281b97e70aa63cb5e18cdf293a729994c78ceed');
INSERT INTO "events" VALUES(11,1797858000000000,'request_created','info','KITPA','ber1 asks: Stop KITPA: Margin call missed','ber1',NULL,'BERZH',NULL,'{"detail":{"request_id":"R12","command_type":"stop_member"},"salt":"lHN4HVd8EwuH"}','e382f2aeca2799c9e4da7fa90c8d29a74041863d79845bce04ad93e8f604fee6');
INSERT INTO "events" VALUES(12,1797858000000000,'request_approved','info','KITPA','ber2 approved: Stop KITPA: Margin call missed','ber1','ber2','BERZH',NULL,'{"detail":{"request_id":"R12","command_type":"stop_member"},"salt":"Xm_OFu1uKoOq"}','6e2714fc3ee5fbf70538ccbe8f2660449a4e9d815652e12e1f298b8832b68bc4');
INSERT INTO "events" VALUES(13,1797858000000000,'member_stopped','warning','KITPA','Stopped by BERZH: Margin call missed','ber1','ber2','KITPA','BERZH','{"before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"salt":"ME1aA9tIwm_c"}','5368d8dbb2fa9185849a2080954aaf0ddef2138cad65454456ada238ce9aaad2');
INSERT INTO "events" VALUES(14,1797858000000000,'member_halted','critical','KITPA','KITPA is halted: stopped','ber1','ber2','KITPA','BERZH','{"before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"salt":"SKUV149MXM1P"}','b2c3726bd7e491f1dfb977487ec92c9542e5c59634df73ef7c01f8524f9242d3');
INSERT INTO "events" VALUES(15,1797858000000000,'legal_message','info','KITPA','To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.','ber1','ber2','KITPA','BERZH','{"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind f\u00fcr KITPA ausgesetzt; offene Auftr\u00e4ge und Quotes wurden gel\u00f6scht."},"recipient":"KITPA","tid":"KITPA","salt":"KLqdDQAc8QGk"}','82034b822c9d2093b163911ca1175fe4955831a83c7e20de26150448d6284057');
INSERT INTO "events" VALUES(16,1797858000000000,'legal_message','info','KITPA','To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.','ber1','ber2','BERZH',NULL,'{"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind f\u00fcr KITPA ausgesetzt; offene Auftr\u00e4ge und Quotes wurden gel\u00f6scht."},"recipient":"BERZH","tid":"KITPA","salt":"1qobQyj3w_fy"}','239765d95b20c8cf92d2c3677f69e53db8c960344b6ee49751adfc55ee722940');
INSERT INTO "events" VALUES(17,1797858000000000,'request_created','info','NOVLO','alp1 asks: Stop NOVLO: Waits for a second user','alp1',NULL,'ALPFR',NULL,'{"detail":{"request_id":"R15","command_type":"stop_member"},"salt":"ecIglb2uASF0"}','c0312d5b859fa415de2301dc3cf360bf9475d69f48eabfb31e596bc36ce27600');
INSERT INTO "events" VALUES(18,1797858000000000,'fx_prices_imported','info',NULL,'FX prices from 2026-11-06 to 2026-12-18 imported: AUD/USD','ops1',NULL,NULL,NULL,'{"before":{},"after":{},"salt":"Lh6EMmlMCbkl"}','5beca81aef68b5bdd1aac05017b4454d391b1673ea9dc0421f3ca72bd28a59b7');
INSERT INTO "events" VALUES(19,1797858000000000,'fx_positions_imported','info',NULL,'2 FX positions of 2026-12-18 imported: AUD/USD','ops1',NULL,NULL,NULL,'{"after":{"day":"2026-12-18","net":{"AUD/USD":0}},"salt":"iYhAqzGyDBmn"}','cb915306e2cb54cf2a6354e70b58d21369396ee3929e912566a3f3ef31f1d652');
INSERT INTO "events" VALUES(20,1797858000000000,'dmp_opened','critical',NULL,'DMP-1 opened for ORBAM (300 long AUD/USD) until Mon 21 Dec 17:00: ORBAM has failed','ops1',NULL,'*',NULL,'{"detail":{"case":"DMP-1","defaulter":"ORBAM","positions":{"AUD/USD":300}},"alert":true,"salt":"ZC9IcBy4uNVs"}','5549fee4fecf2295288d2038bfbf17934b48a58542bf9cd309a1a0d2398944b6');
CREATE TABLE figures (
	member TEXT NOT NULL, 
	amounts JSON NOT NULL, 
	trend BLOB NOT NULL, 
	at BIGINT NOT NULL, 
	tick BIGINT NOT NULL, 
	CONSTRAINT pk_figures PRIMARY KEY (member)
);
INSERT INTO "figures" VALUES('NOVLO','{"total_margin": "400000.50"}',X'000000B448CADA4100000000026A1841000000000000000000000000000000000000000000000000',1797858000000000,5);
CREATE TABLE fx_cases (
	id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	running BOOLEAN NOT NULL, 
	state JSON NOT NULL, 
	CONSTRAINT pk_fx_cases PRIMARY KEY (id)
);
INSERT INTO "fx_cases" VALUES('DMP-1','DMP',1,1,'{"id": "DMP-1", "version": 20, "stage": "trading", "defaulter": "ORBAM", "notice": "ORBAM has failed", "seed": 5, "opened_at": "2026-12-21T13:00:00Z", "ends_at": "2026-12-21T16:00:00Z", "ended_at": null, "positions": {"AUD/USD": 300}, "unattributed": {}, "offers": []}');
CREATE TABLE fx_contracts (
	contract TEXT NOT NULL, 
	version BIGINT NOT NULL, 
	book_day DATE, 
	changed_on DATE, 
	delisted_at BIGINT, 
	CONSTRAINT pk_fx_contracts PRIMARY KEY (contract)
);
INSERT INTO "fx_contracts" VALUES('AUD/USD',19,'2026-12-18',NULL,NULL);
CREATE TABLE fx_draws (
	case_id TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	side TEXT NOT NULL, 
	quantity BIGINT NOT NULL, 
	seed BIGINT NOT NULL, 
	pool JSON NOT NULL, 
	CONSTRAINT pk_fx_draws PRIMARY KEY (case_id, contract)
);
CREATE TABLE fx_positions (
	contract TEXT NOT NULL, 
	day DATE NOT NULL, 
	member TEXT NOT NULL, 
	account TEXT NOT NULL, 
	tier TEXT NOT NULL, 
	position BIGINT NOT NULL, 
	open BIGINT NOT NULL, 
	CONSTRAINT pk_fx_positions PRIMARY KEY (contract, day, member, account)
);
INSERT INTO "fx_positions" VALUES('AUD/USD','2026-12-18','ORBAM','P1','own',300,300);
INSERT INTO "fx_positions" VALUES('AUD/USD','2026-12-18','ALPFR','P1','own',-300,-300);
CREATE TABLE fx_prices (
	contract TEXT NOT NULL, 
	day DATE NOT NULL, 
	settlement TEXT, 
	reopening TEXT, 
	spot_close TEXT, 
	volume BIGINT, 
	house_settlement TEXT, 
	house_reopening TEXT, 
	CONSTRAINT pk_fx_prices PRIMARY KEY (contract, day)
);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-06','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-09','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-10','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-11','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-12','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-13','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-16','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-17','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-18','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-19','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-20','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-23','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-24','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-25','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-26','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-27','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-11-30','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-01','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-02','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-03','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-04','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-07','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-08','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-09','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-10','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-11','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-14','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-15','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-16','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-17','1','1.0001','1',10,NULL,NULL);
INSERT INTO "fx_prices" VALUES('AUD/USD','2026-12-18','1','1.0001','1',10,NULL,NULL);
CREATE TABLE fx_terminations (
	case_id TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	member TEXT NOT NULL, 
	account TEXT NOT NULL, 
	tier TEXT NOT NULL, 
	position BIGINT NOT NULL, 
	price TEXT NOT NULL, 
	cash TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	CONSTRAINT pk_fx_terminations PRIMARY KEY (case_id, contract, member, account)
);
CREATE TABLE handovers (
	organisation TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	at BIGINT NOT NULL, 
	user_id TEXT NOT NULL, 
	note TEXT, 
	CONSTRAINT pk_handovers PRIMARY KEY (organisation, seq)
);
CREATE TABLE head (
	id INTEGER NOT NULL, 
	seq BIGINT NOT NULL, 
	hash TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	tick BIGINT NOT NULL, 
	roster_tick BIGINT NOT NULL, 
	business_day DATE NOT NULL, 
	scenario TEXT, 
	CONSTRAINT pk_head PRIMARY KEY (id)
);
INSERT INTO "head" VALUES(1,20,'5549fee4fecf2295288d2038bfbf17934b48a58542bf9cd309a1a0d2398944b6',1797858000000000,21,1,'2026-12-21','blank');
CREATE TABLE idempotency (
	user_id TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	answer TEXT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	CONSTRAINT pk_idempotency PRIMARY KEY (user_id, "key")
);
INSERT INTO "idempotency" VALUES('alp1','d3219143bbf8461882a290c6cabab979','e2e05977aeeff97542b98580d8a8f18357be07211fa6ca483d5b4b512fce227f','{"events":[{"type":"arp_limit_set","text":"TMR level 3 set to 1,000,000 EUR","severity":"info","member":"NOVLO","before":null,"after":{"maintainer":"ALPFR","risk_type":"TMR","level":3,"amount":"1000000","currency":"EUR","delay_ms":0,"delete_orders":true},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('alp1','5563e540c97343738aa398d22f728e36','2c215ccedf31cf9e907d1dc8e00db3879f6daa5860aa2a88da203ce1495612fe','{"events":[{"type":"tsl_changed","text":"The clearer''s TSL for NOVLO in INDEX_FUTURES, on-book: not set → 500","severity":"info","member":"NOVLO","before":null,"after":{"set_by":"clearer","participant":"NOVLO","product_group":"INDEX_FUTURES","user_group":null,"user":null,"product":null,"tsl_type":"on_book","limit":500},"detail":{"version":2},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{"version":2},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('alp1','3e0009d64f204f28b28926f475629752','b3402767127bcdc4fef86725ceaab7e53b3fc5d5728519cc85b2eb13347dc61d','{"events":[{"type":"pretrade_limit_set","text":"Book limit FESX A set to volume 200","severity":"info","member":"NOVLO","before":null,"after":{"volume":200,"delta_long":null,"delta_short":null,"vega_long":null,"vega_short":null},"detail":{"limit_type":"book","product":"FESX","account":"A","subgroup":null,"trader":null},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('alp1','1118cfa5e5fd4b0b8737d5a4190776b6','3f543698dad9124e43b042a50d30b801563a149977823d02d64cf64e251035ae','{"events":[{"type":"pretrade_limit_set","text":"Interval limit FESX A set to 50 transactions in 60 s, blocking at violation 1","severity":"info","member":"NOVLO","before":null,"after":{"seconds":60,"violation_threshold":1,"max_transactions":50,"max_lots":null},"detail":{"limit_type":"interval","product":"FESX","account":"A","subgroup":null,"trader":null},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('feed','e82cfec9913248efa06820e9af80c2b8','1b1f3dbd6c5300d2bde720d99828ae8efc9be6234eadd3fe1ed347a1b06ec75d','[0,0,0,{"reason":"tsl","message":"501 is above TRD001''s on_book TSL of 500 in FESX","limit":500,"actual":501}]',1797944400000000);
INSERT INTO "idempotency" VALUES('feed','8d701606253947728876b7e4c946cc94','e43ee9f1d0578f875f81f0f671d059288bd18fefb850bb85fe1364502f0669c9','[0,0]',1797944400000000);
INSERT INTO "idempotency" VALUES('ber1','763f1c5995fa45e2abc251265b67478a','ca787ecab85224d78dfab218990cb69921f8090acc614bf70765803bfe4b3307','{"events":[{"type":"member_stopped","text":"Stopped by BERZH: Margin call missed","severity":"warning","member":"KITPA","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"KITPA is halted: stopped","severity":"critical","member":"KITPA","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"KITPA","tid":"KITPA"},{"type":"legal_message","text":"To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"BERZH","tid":"KITPA"}],"warnings":[],"result":{},"status":"pending","request_id":"R12","expires_at":"2026-12-21T13:15:00Z","preview":false,"needs_second_user":true}',1798462800000000);
INSERT INTO "idempotency" VALUES('ber2','775bf12d69964acca92b13638ce94a1e','09d8a71bfd3204962cd720fc41ec668e4a2f15099673d91cf83cde43e475ecab','{"events":[{"type":"request_approved","text":"ber2 approved: Stop KITPA: Margin call missed","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"request_id":"R12","command_type":"stop_member"},"alert":false,"recipient":null,"tid":null},{"type":"member_stopped","text":"Stopped by BERZH: Margin call missed","severity":"warning","member":"KITPA","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"BERZH","reason":"Margin call missed","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"KITPA is halted: stopped","severity":"critical","member":"KITPA","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To KITPA: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"KITPA","tid":"KITPA"},{"type":"legal_message","text":"To BERZH: KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","severity":"info","member":"KITPA","before":null,"after":null,"detail":{"reason":"stop","en":"KITPA was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for KITPA, and its open orders and quotes have been deleted.","de":"KITPA wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für KITPA ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"BERZH","tid":"KITPA"}],"warnings":[],"result":{},"status":"done","request_id":"R12","expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('alp1','ce4e2f3ddcdc4a32a2e5f7bac945f7da','5b505c26aacfb57e305b0dfd05df0f231e81918f273d15bc584d0b1599d6ad90','{"events":[{"type":"member_stopped","text":"Stopped by ALPFR: Waits for a second user","severity":"warning","member":"NOVLO","before":{"stopped":false},"after":{"stopped":true},"detail":{"by":"ALPFR","reason":"Waits for a second user","on_behalf_of":null},"alert":false,"recipient":null,"tid":null},{"type":"member_halted","text":"NOVLO is halted: stopped","severity":"critical","member":"NOVLO","before":{"status":"ACTIVE"},"after":{"status":"HALT"},"detail":{"reason":"stop"},"alert":true,"recipient":null,"tid":null},{"type":"legal_message","text":"To NOVLO: NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","severity":"info","member":"NOVLO","before":null,"after":null,"detail":{"reason":"stop","en":"NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","de":"NOVLO wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für NOVLO ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"NOVLO","tid":"NOVLO"},{"type":"legal_message","text":"To ALPFR: NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","severity":"info","member":"NOVLO","before":null,"after":null,"detail":{"reason":"stop","en":"NOVLO was stopped at 2026-12-21 14:00:00 CET. Trading and clearing are halted for NOVLO, and its open orders and quotes have been deleted.","de":"NOVLO wurde am 2026-12-21 14:00:00 CET gestoppt. Handel und Clearing sind für NOVLO ausgesetzt; offene Aufträge und Quotes wurden gelöscht."},"alert":false,"recipient":"ALPFR","tid":"NOVLO"},{"type":"orders_deleted","text":"2 orders and quotes deleted for good (110 lots): NOVLO is halted","severity":"warning","member":"NOVLO","before":null,"after":null,"detail":{"cause":"halt","count":2,"lots":110,"order_ids":["A","B"]},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"pending","request_id":"R15","expires_at":"2026-12-21T13:15:00Z","preview":false,"needs_second_user":true}',1798462800000000);
INSERT INTO "idempotency" VALUES('ops1','e4522a9e025a4cb9810dacb78b65b245','168b7e1a29f8837c1c7fd802f1aa5b101b7252c580bbca78e7dcf41ca8e7998e','{"events":[{"type":"fx_prices_imported","text":"FX prices from 2026-11-06 to 2026-12-18 imported: AUD/USD","severity":"info","member":null,"before":{},"after":{},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('ops1','5f32bc56a7e34c07a6380c12dc6f8eb8','77568a91223f0fb557b2497bafc7e6a3ce5aa3d0d3b3f9ee8b97a0595dadff35','{"events":[{"type":"fx_positions_imported","text":"2 FX positions of 2026-12-18 imported: AUD/USD","severity":"info","member":null,"before":null,"after":{"day":"2026-12-18","net":{"AUD/USD":0}},"detail":{},"alert":false,"recipient":null,"tid":null}],"warnings":[],"result":{},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
INSERT INTO "idempotency" VALUES('ops1','dd5ae73f35a64b94a784d8b5115ad6af','2de2c2efda982ae4237ffff214cd0e1621c2a90d0492d8758e8fc42541b8cb13','{"events":[{"type":"dmp_opened","text":"DMP-1 opened for ORBAM (300 long AUD/USD) until Mon 21 Dec 17:00: ORBAM has failed","severity":"critical","member":null,"before":null,"after":null,"detail":{"case":"DMP-1","defaulter":"ORBAM","positions":{"AUD/USD":300}},"alert":true,"recipient":null,"tid":null}],"warnings":["ORBAM can still trade. Opening a DMP does not stop it."],"result":{"case":"DMP-1"},"status":"done","request_id":null,"expires_at":null,"preview":false,"needs_second_user":false}',1798462800000000);
CREATE TABLE maxima (
	organisation TEXT NOT NULL, 
	privilege TEXT NOT NULL, 
	level INTEGER NOT NULL, 
	version BIGINT NOT NULL, 
	CONSTRAINT pk_maxima PRIMARY KEY (organisation, privilege)
);
INSERT INTO "maxima" VALUES('HOUSE','users',3,0);
INSERT INTO "maxima" VALUES('ALPFR','users',3,0);
INSERT INTO "maxima" VALUES('BERZH','users',3,0);
INSERT INTO "maxima" VALUES('NOVLO','users',3,0);
CREATE TABLE member_history (
	member TEXT NOT NULL, 
	tick BIGINT NOT NULL, 
	at BIGINT NOT NULL, 
	"row" JSON NOT NULL, 
	CONSTRAINT pk_member_history PRIMARY KEY (member, tick)
);
INSERT INTO "member_history" VALUES('ALPFR',1,1797854400000000,'{"id": "ALPFR", "name": "Alpenfirn Clearing", "clearer": null, "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 1, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('BERZH',1,1797854400000000,'{"id": "BERZH", "name": "Bernholt Bank", "clearer": null, "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 2, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('NOVLO',1,1797854400000000,'{"id": "NOVLO", "name": "Nova Trading", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 3, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('ORBAM',1,1797854400000000,'{"id": "ORBAM", "name": "Orbam Markets", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 4, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('KITPA',1,1797854400000000,'{"id": "KITPA", "name": "Kitepath Capital", "clearer": "BERZH", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 5, "standing": {"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('NOVLO',3,1797858000000000,'{"id": "NOVLO", "name": "Nova Trading", "clearer": "ALPFR", "currency": "EUR", "status": "ACTIVE", "delay_ms": 0, "version": 3, "standing": {"next_currency": null, "halted_since": null, "limits": [["ALPFR", "TMR", 3, "1000000", 0, true, 7]], "breaches": [], "interventions": []}}');
INSERT INTO "member_history" VALUES('KITPA',14,1797858000000000,'{"id": "KITPA", "name": "Kitepath Capital", "clearer": "BERZH", "currency": "EUR", "status": "HALT", "delay_ms": 0, "version": 13, "standing": {"next_currency": null, "halted_since": "2026-12-21T13:00:00+00:00", "limits": [], "breaches": [], "interventions": [["clearer_stop", "2026-12-21T13:00:00+00:00", "ber1", "Margin call missed", 0]]}}');
CREATE TABLE members (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	clearer TEXT, 
	currency TEXT NOT NULL, 
	status TEXT NOT NULL, 
	delay_ms INTEGER NOT NULL, 
	version BIGINT NOT NULL, 
	tick BIGINT NOT NULL, 
	standing JSON NOT NULL, 
	CONSTRAINT pk_members PRIMARY KEY (id)
);
INSERT INTO "members" VALUES('ALPFR','Alpenfirn Clearing',NULL,'EUR','ACTIVE',0,1,1,'{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO "members" VALUES('BERZH','Bernholt Bank',NULL,'EUR','ACTIVE',0,2,1,'{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO "members" VALUES('NOVLO','Nova Trading','ALPFR','EUR','ACTIVE',0,3,3,'{"next_currency": null, "halted_since": null, "limits": [["ALPFR", "TMR", 3, "1000000", 0, true, 7]], "breaches": [], "interventions": []}');
INSERT INTO "members" VALUES('ORBAM','Orbam Markets','ALPFR','EUR','ACTIVE',0,4,1,'{"next_currency": null, "halted_since": null, "limits": [], "breaches": [], "interventions": []}');
INSERT INTO "members" VALUES('KITPA','Kitepath Capital','BERZH','EUR','HALT',0,13,14,'{"next_currency": null, "halted_since": "2026-12-21T13:00:00+00:00", "limits": [], "breaches": [], "interventions": [["clearer_stop", "2026-12-21T13:00:00+00:00", "ber1", "Margin call missed", 0]]}');
CREATE TABLE open_alerts (
	organisation TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	CONSTRAINT pk_open_alerts PRIMARY KEY (organisation, seq)
);
INSERT INTO "open_alerts" VALUES('HOUSE',14);
INSERT INTO "open_alerts" VALUES('KITPA',14);
INSERT INTO "open_alerts" VALUES('BERZH',14);
INSERT INTO "open_alerts" VALUES('HOUSE',20);
INSERT INTO "open_alerts" VALUES('ALPFR',20);
INSERT INTO "open_alerts" VALUES('BERZH',20);
INSERT INTO "open_alerts" VALUES('KITPA',20);
INSERT INTO "open_alerts" VALUES('NOVLO',20);
INSERT INTO "open_alerts" VALUES('ORBAM',20);
CREATE TABLE pretrade_book_limits (
	scope TEXT NOT NULL, 
	member TEXT NOT NULL, 
	product TEXT NOT NULL, 
	account TEXT NOT NULL, 
	subgroup TEXT NOT NULL, 
	trader TEXT NOT NULL, 
	version BIGINT NOT NULL, 
	volume BIGINT, 
	delta_long BIGINT, 
	delta_short BIGINT, 
	vega_long BIGINT, 
	vega_short BIGINT, 
	blocked BOOLEAN NOT NULL, 
	CONSTRAINT pk_pretrade_book_limits PRIMARY KEY (scope)
)
 WITHOUT ROWID

;
INSERT INTO "pretrade_book_limits" VALUES('FESXANOVLO','NOVLO','FESX','A','','',9,200,NULL,NULL,NULL,NULL,0);
CREATE TABLE pretrade_compaction_lease (
	id INTEGER NOT NULL, 
	until BIGINT NOT NULL, 
	CONSTRAINT pk_pretrade_compaction_lease PRIMARY KEY (id)
);
CREATE TABLE pretrade_deactivated_contracts (
	product TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	version BIGINT NOT NULL, 
	trades_from DATE, 
	CONSTRAINT pk_pretrade_deactivated_contracts PRIMARY KEY (product, contract)
);
CREATE TABLE pretrade_interval_limits (
	scope TEXT NOT NULL, 
	member TEXT NOT NULL, 
	product TEXT NOT NULL, 
	account TEXT NOT NULL, 
	subgroup TEXT NOT NULL, 
	trader TEXT NOT NULL, 
	version BIGINT NOT NULL, 
	seconds INTEGER NOT NULL, 
	violation_threshold INTEGER NOT NULL, 
	max_transactions BIGINT, 
	max_lots BIGINT, 
	blocked BOOLEAN NOT NULL, 
	CONSTRAINT pk_pretrade_interval_limits PRIMARY KEY (scope)
)
 WITHOUT ROWID

;
INSERT INTO "pretrade_interval_limits" VALUES('FESXANOVLO','NOVLO','FESX','A','','',10,60,1,50,NULL,0);
CREATE TABLE pretrade_journal (
	position BIGINT NOT NULL, 
	token TEXT NOT NULL, 
	tick BIGINT NOT NULL, 
	changes TEXT NOT NULL, 
	CONSTRAINT pk_pretrade_journal PRIMARY KEY (position)
);
INSERT INTO "pretrade_journal" VALUES(1,'566c8e2337517b1c',7,'{"counts":{"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[0,0,0,0,0,0,0]}}');
INSERT INTO "pretrade_journal" VALUES(2,'f2361ed72fe02176',8,'{"counts":{"interval\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[0,0,0,0]}}');
INSERT INTO "pretrade_journal" VALUES(7,'dd64641d6b4a0017',9,'{"orders":[["A",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],100,1797858000000],["B",["NOVLO","TRD001","TRD","FESX","A","sell","","on_book","order","",true,true,"",""],50,1797858000000],["C",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],5,1797858000000]],"counts":{"interval\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[1797858060000,3,155,0],"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[155,105,50,0,0,0,0]}}');
INSERT INTO "pretrade_journal" VALUES(10,'562d5dd2a0c214cd',10,'{"gone":[["NOVLO","C"]],"orders":[["A",["NOVLO","TRD001","TRD","FESX","A","buy","","on_book","order","",true,true,"",""],60,1797858000000]],"counts":{"book\u001fFESX\u001fA\u001fNOVLO\u001f\u001f":[110,60,50,0,0,0,0]}}');
CREATE TABLE pretrade_refusal_tallies (
	organisation TEXT NOT NULL, 
	total BIGINT NOT NULL, 
	unreported JSON NOT NULL, 
	since BIGINT, 
	due_at BIGINT, 
	reported_at BIGINT, 
	CONSTRAINT pk_pretrade_refusal_tallies PRIMARY KEY (organisation)
);
INSERT INTO "pretrade_refusal_tallies" VALUES('NOVLO',1,'{"tsl": 1}',1797858000000000,1797858900000000,NULL);
CREATE TABLE pretrade_refusals (
	organisation TEXT NOT NULL, 
	slot INTEGER NOT NULL, 
	number BIGINT NOT NULL, 
	at_ms BIGINT NOT NULL, 
	member TEXT, 
	trader TEXT, 
	product TEXT, 
	action TEXT, 
	id TEXT, 
	reason TEXT NOT NULL, 
	message TEXT NOT NULL, 
	maximum BIGINT, 
	actual BIGINT, 
	private BOOLEAN NOT NULL, 
	CONSTRAINT pk_pretrade_refusals PRIMARY KEY (organisation, slot)
);
INSERT INTO "pretrade_refusals" VALUES('NOVLO',0,90000,1797858000000,'NOVLO','TRD001','FESX','add','REFUSED','tsl','501 is above TRD001''s on_book TSL of 500 in FESX',500,501,0);
CREATE TABLE pretrade_trader_stops (
	member TEXT NOT NULL, 
	trader TEXT NOT NULL, 
	stopped_by TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	version BIGINT NOT NULL, 
	CONSTRAINT pk_pretrade_trader_stops PRIMARY KEY (member, trader, stopped_by)
);
CREATE TABLE requests (
	id TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	status TEXT NOT NULL, 
	organisation TEXT NOT NULL, 
	requested_by TEXT NOT NULL, 
	requested_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	privilege TEXT NOT NULL, 
	command_type TEXT NOT NULL, 
	member TEXT, 
	summary TEXT NOT NULL, 
	decided_by TEXT, 
	decided_at BIGINT, 
	command TEXT NOT NULL, 
	CONSTRAINT pk_requests PRIMARY KEY (id)
);
INSERT INTO "requests" VALUES('R12',11,'approved','BERZH','ber1',1797858000000000,1797858900000000,'stop_release','stop_member','KITPA','Stop KITPA: Margin call missed','ber2',1797858000000000,'{"member": "KITPA", "reason": "Margin call missed", "type": "stop_member"}');
INSERT INTO "requests" VALUES('R15',17,'pending','ALPFR','alp1',1797858000000000,1797858900000000,'stop_release','stop_member','NOVLO','Stop NOVLO: Waits for a second user',NULL,NULL,'{"member": "NOVLO", "reason": "Waits for a second user", "type": "stop_member"}');
CREATE TABLE revisions (
	topic TEXT NOT NULL, 
	token TEXT NOT NULL, 
	CONSTRAINT pk_revisions PRIMARY KEY (topic)
);
INSERT INTO "revisions" VALUES('members','9b236b78893a27e0');
INSERT INTO "revisions" VALUES('roster','8dce9f4f4979a87e');
INSERT INTO "revisions" VALUES('tsl','efc5f5055c390887');
INSERT INTO "revisions" VALUES('figures','baa0bd25cd67f071');
INSERT INTO "revisions" VALUES('pretrade_limits','49d1ba134d023a1e');
INSERT INTO "revisions" VALUES('fx','7eb3e17e63b7e261');
CREATE TABLE snapshots (
	member TEXT NOT NULL, 
	taken_at BIGINT NOT NULL, 
	number BIGINT NOT NULL, 
	CONSTRAINT pk_snapshots PRIMARY KEY (member)
);
CREATE TABLE tokens (
	hash TEXT NOT NULL, 
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	issued_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	CONSTRAINT pk_tokens PRIMARY KEY (hash)
);
INSERT INTO "tokens" VALUES('65fd464acf40c265af1bd633492f47e1b2f6138f486c0f6701434d79b3b79e19','2a259a7d','alp1',1797858000000000,2113218000000000);
INSERT INTO "tokens" VALUES('1cc5e528662b55d20a9889e8251edf1cc84529d9df4cd6f77745dc7e20b14711','e58633e4','feed',1797858000000000,2113218000000000);
INSERT INTO "tokens" VALUES('f003f4ecfcd730233517836970c198cc5a8fa1822f17cf16a8b113a2df8fc8c0','25493a1e','ber1',1797858000000000,2113218000000000);
INSERT INTO "tokens" VALUES('65cfec946041dbf884cf025e776e00cba71f06e6945b2a100964e987bdddbd96','3c6a199f','ber2',1797858000000000,2113218000000000);
INSERT INTO "tokens" VALUES('aae1a86133792bb3950c16d14579c8f599cbf1f889a8fda5024ceb7438ffb002','29fe20c4','nov1',1797858000000000,2113218000000000);
INSERT INTO "tokens" VALUES('070c8ac28e06fcccc249020fcfeec0bf5da0c6203650f326f5182ecf26a5ca96','1a26664d','ops1',1797858000000000,2113218000000000);
CREATE TABLE tsl_changes (
	version BIGINT NOT NULL, 
	party TEXT NOT NULL, 
	participant TEXT NOT NULL, 
	edits TEXT NOT NULL, 
	CONSTRAINT pk_tsl_changes PRIMARY KEY (version, party, participant)
);
INSERT INTO "tsl_changes" VALUES(1,'exchange','','{"products":[["FESX","INDEX_FUTURES","future"],["FDAX","INDEX_FUTURES","future"],["OESX","INDEX_OPTIONS","option"]]}');
INSERT INTO "tsl_changes" VALUES(1,'participant','NOVLO','{"users":[["NOVLO","TRD001","DESK1","TRD",true],["NOVLO","TRD002","DESK1","TRD",true],["NOVLO","TRD003",null,"TRD",true]]}');
INSERT INTO "tsl_changes" VALUES(2,'clearer','NOVLO','{"limits":[["clearer","NOVLO","INDEX_FUTURES",null,null,null,"on_book",500]]}');
CREATE TABLE tsl_drafts (
	id TEXT NOT NULL, 
	extends TEXT, 
	organisation TEXT NOT NULL, 
	name TEXT NOT NULL, 
	created_by TEXT NOT NULL, 
	created_at BIGINT NOT NULL, 
	base_version BIGINT NOT NULL, 
	partial BOOLEAN NOT NULL, 
	applied BOOLEAN NOT NULL, 
	own_rows INTEGER NOT NULL, 
	rows INTEGER NOT NULL, 
	file TEXT, 
	row_numbers TEXT NOT NULL, 
	edits TEXT NOT NULL, 
	CONSTRAINT pk_tsl_drafts PRIMARY KEY (id)
);
INSERT INTO "tsl_drafts" VALUES('a19d6844a1',NULL,'NOVLO','Untitled','nov1',1797858000000000,2,0,0,1,1,NULL,'[]','{"limits":[["participant","NOVLO","INDEX_FUTURES","DESK1",null,null,"on_book",9]]}');
CREATE TABLE tsl_versions (
	version BIGINT NOT NULL, 
	at BIGINT NOT NULL, 
	token TEXT NOT NULL, 
	moved TEXT, 
	CONSTRAINT pk_tsl_versions PRIMARY KEY (version)
);
INSERT INTO "tsl_versions" VALUES(1,1797854400000000,'9fc9e42704a3b060',NULL);
INSERT INTO "tsl_versions" VALUES(2,1797858000000000,'efc5f5055c390887',NULL);
CREATE TABLE users (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	organisation TEXT NOT NULL, 
	roles JSON NOT NULL, 
	levels JSON NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	password_hash TEXT, 
	must_change_password BOOLEAN NOT NULL, 
	password_lapses_at BIGINT, 
	version BIGINT NOT NULL, 
	CONSTRAINT pk_users PRIMARY KEY (id)
);
INSERT INTO "users" VALUES('ops1','','HOUSE','["risk_manager", "risk_limit_manager", "risk_manager_view", "service_administrator", "cm_service_administrator", "house_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "reference_data": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$xHdkzKEZF4j6LZdO2MboDQ$aiCaFWG3ZSDcJVSzva6K0KPL2jnNt8LMR8Z0K912xRo',0,NULL,1);
INSERT INTO "users" VALUES('ops2','','HOUSE','["risk_manager", "risk_limit_manager", "risk_manager_view", "service_administrator", "cm_service_administrator", "house_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "reference_data": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$xHdkzKEZF4j6LZdO2MboDQ$aiCaFWG3ZSDcJVSzva6K0KPL2jnNt8LMR8Z0K912xRo',0,NULL,1);
INSERT INTO "users" VALUES('feed','','HOUSE','["feed"]','{}',1,'$argon2id$v=19$m=256,t=1,p=1$N+RYxmHgxpEix28qcH+KxA$BzuBRmIT/QHlgVaSAewngXxk0oPbTHfzoxDYNmu2I9Q',0,NULL,1);
INSERT INTO "users" VALUES('alp1','','ALPFR','["risk_manager", "cm_service_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$MefiDf3KBMcaMtJz9mD1Uw$e0XnM6IvuI6vXCGLiFLJBwsLcIsraSPI7kNQV/NpKlw',0,NULL,1);
INSERT INTO "users" VALUES('alp2','','ALPFR','["risk_manager", "cm_service_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$MefiDf3KBMcaMtJz9mD1Uw$e0XnM6IvuI6vXCGLiFLJBwsLcIsraSPI7kNQV/NpKlw',0,NULL,1);
INSERT INTO "users" VALUES('alpview','','ALPFR','["risk_manager_view"]','{}',1,'$argon2id$v=19$m=256,t=1,p=1$IS14oTb3uEyizruYianyPw$76Mdg4xaYCONS2WnWHqlMIIsb8XLGTxh8n+dk0S97vM',0,NULL,1);
INSERT INTO "users" VALUES('ber1','','BERZH','["risk_manager", "cm_service_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$S0SXxplh98iFGu8WGH6iXg$W791SRB3U3mzTPyCgAVuWNyWyqZXZcMDYFjvvF0eoFQ',0,NULL,1);
INSERT INTO "users" VALUES('ber2','','BERZH','["risk_manager", "cm_service_administrator"]','{"stop_release": 2, "limits": 3, "own_tsl": 3, "client_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$S0SXxplh98iFGu8WGH6iXg$W791SRB3U3mzTPyCgAVuWNyWyqZXZcMDYFjvvF0eoFQ',0,NULL,1);
INSERT INTO "users" VALUES('nov1','','NOVLO','["risk_limit_manager", "service_administrator"]','{"limits": 3, "own_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$qr2lZbGYCWZ2ZDUnd1/D6w$NEmzAbff9vjY0reAkWf3jgJvfeyVQlGht5Fel97I5cc',0,NULL,1);
INSERT INTO "users" VALUES('nov2','','NOVLO','["risk_limit_manager", "service_administrator"]','{"limits": 3, "own_tsl": 3, "users": 3, "default_management": 3, "shift": 3}',1,'$argon2id$v=19$m=256,t=1,p=1$qr2lZbGYCWZ2ZDUnd1/D6w$NEmzAbff9vjY0reAkWf3jgJvfeyVQlGht5Fel97I5cc',0,NULL,1);
CREATE TABLE webhook (
	id INTEGER NOT NULL, 
	delivered BIGINT NOT NULL, 
	busy_until BIGINT NOT NULL, 
	turn BIGINT, 
	failures INTEGER NOT NULL, 
	last_error TEXT, 
	CONSTRAINT pk_webhook PRIMARY KEY (id)
);
CREATE TABLE wrong_passwords (
	user_id TEXT NOT NULL, 
	source TEXT NOT NULL, 
	in_a_row INTEGER NOT NULL, 
	last_at BIGINT NOT NULL, 
	CONSTRAINT pk_wrong_passwords PRIMARY KEY (user_id, source)
);
CREATE INDEX ix_members_clearer ON members (clearer);
CREATE INDEX ix_events_type_seq ON events (type, seq);
CREATE INDEX ix_events_member_seq ON events (member, seq);
CREATE INDEX ix_events_at ON events (at);
CREATE INDEX ix_idempotency_expires_at ON idempotency (expires_at);
CREATE INDEX ix_users_organisation ON users (organisation);
CREATE INDEX ix_tokens_user_id ON tokens (user_id);
CREATE INDEX ix_member_history_member_at_tick ON member_history (member, at, tick);
CREATE INDEX ix_requests_status_expires_at ON requests (status, expires_at);
CREATE INDEX ix_requests_seq ON requests (seq);
CREATE INDEX ix_fx_cases_running ON fx_cases (running);
CREATE INDEX ix_pretrade_interval_limits_member ON pretrade_interval_limits (member);
CREATE INDEX ix_pretrade_interval_limits_blocked ON pretrade_interval_limits (member) WHERE blocked = 1;
CREATE INDEX ix_pretrade_book_limits_member ON pretrade_book_limits (member);
CREATE INDEX ix_pretrade_book_limits_blocked ON pretrade_book_limits (member) WHERE blocked = 1;
CREATE INDEX ix_tsl_versions_at ON tsl_versions (at);
CREATE INDEX ix_tsl_drafts_organisation ON tsl_drafts (organisation);
CREATE INDEX ix_tsl_drafts_extends ON tsl_drafts (extends);
CREATE INDEX ix_documentation_member ON documentation (member);
CREATE INDEX ix_documentation_clearer_completed_at ON documentation (clearer, completed_at);
COMMIT;
