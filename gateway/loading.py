"""Reads the configuration and all that it points to, and names every mistake at once."""

import os
import ssl
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from domain.base import describe_problem
from domain.errors import Invalid
from domain.hosts import is_loopback
from gateway.config import Config, Listen, SessionConfig, Venue
from gateway.fix import tag
from gateway.fix.dictionary import BadDictionary, Dictionary, read_dictionary
from gateway.fix.settings import SessionSettings


@dataclass(frozen=True)
class Setup:
    """A configuration without mistakes, and its files read."""

    config: Config
    name: str
    store: Path
    message_log: Path
    venue: SessionSettings
    clients: list[SessionSettings]
    venue_tls: ssl.SSLContext | None
    listen_tls: ssl.SSLContext | None


def load(file: Path) -> Setup:
    try:
        values = tomllib.loads(file.read_text("utf-8-sig"))
        config = Config.model_validate(values)
    except UnicodeDecodeError:
        raise _mistakes(file, ["it must be saved as UTF-8"]) from None
    except tomllib.TOMLDecodeError as error:
        raise _mistakes(file, [f"it is not TOML: {error}"]) from None
    except ValidationError as error:
        raise _mistakes(file, [_in_words(each["loc"], each["msg"]) for each in error.errors()]) from None
    loader = _Loader(config, file.parent)
    setup = loader.setup()
    if loader.problems:
        raise _mistakes(file, loader.problems)
    return setup


def _mistakes(file: Path, problems: list[str]) -> Invalid:
    return Invalid("gateway_config", f"{file}:" + "".join(f"\n  {each}" for each in dict.fromkeys(problems)))


def _in_words(location: tuple[int | str, ...], message: str) -> str:
    """Tables of a list are counted from 1, as people do."""
    field, rule = describe_problem(
        tuple(part + 1 if isinstance(part, int) else part for part in location), message
    )
    if location[-1] == "password":
        rule = "does not belong in this file: use password_env or password_file"
    elif "dictionary or instance" in rule:
        rule = "must be a table"
    elif "valid path" in rule:
        rule = "must be a file's name, in quotes"
    return f"{field} {rule}"


class _Loader:
    def __init__(self, config: Config, folder: Path) -> None:
        self.config, self.folder = config, folder
        self.problems: list[str] = []
        self._dictionaries: dict[Path, Dictionary] = {}

    def setup(self) -> Setup:
        config, venue, listen = self.config, self.config.venue, self.config.listen
        self._check_parts()
        store = self.folder / config.store
        message_log = self.folder / config.message_log if config.message_log else store.parent / "fix-log"
        self.demand(store.parent.is_dir(), f"store: the folder {store.parent} does not exist")
        self.demand(not store.is_dir(), f"store: {store} is a folder, not a file")
        self.demand(not message_log.is_file(), f"message_log: {message_log} is a file, not a folder")
        venue_exposed = not (is_loopback(venue.host) or venue.allow_no_password)
        return Setup(
            config,
            config.name or f"{venue.comp_id}-{venue.target_comp_id}"[:64],
            store,
            message_log,
            self._session("venue", venue, venue.comp_id, venue.target_comp_id, venue_exposed),
            [
                self._session(
                    f"clients.{number}", each, listen.comp_id, each.comp_id, not is_loopback(listen.host)
                )
                for number, each in enumerate(config.clients, 1)
                if listen
            ],
            self._venue_tls(venue),
            self._listen_tls(listen) if listen else None,
        )

    def demand(self, condition: object, problem: str) -> None:
        if not condition:
            self.problems.append(problem)

    def _check_parts(self) -> None:
        config, venue, listen = self.config, self.config.venue, self.config.listen
        if config.mode == "drop_copy":
            self.demand(not config.clients, "clients must be left out in drop_copy mode")
            self.demand(config.accounts, "accounts is required in drop_copy mode, to map reports to members")
        else:
            self.demand(listen, "listen is required")
            self.demand(config.clients, "clients is required: add a [[clients]] table")
            self.demand(not config.accounts, "accounts is for drop_copy mode only")
        for field, names in (
            ("clients.comp_id", [each.comp_id for each in config.clients]),
            ("accounts.account", [each.account for each in config.accounts]),
            ("tags", [each for _, each in config.tags if each]),
            (
                "host and port",
                [
                    f"{each.host}:{each.port}"
                    for each in (listen, venue, config.monitor)
                    if each and each.port
                ],
            ),
        ):
            self.problems += [
                f"{field}: {name} is used twice" for name, count in Counter(names).items() if count > 1
            ]
        reserved = tag.OF_ONE_SESSION | tag.TRAILER | {tag.CL_ORD_ID, tag.ORIG_CL_ORD_ID, tag.ORDER_ID}
        for field, number in config.tags:
            self.demand(
                str(number) not in reserved, f"tags.{field}: {number} is a tag that the gateway rewrites"
            )
        if listen and listen.comp_id == venue.comp_id:
            same = any(each.comp_id == venue.target_comp_id for each in config.clients)
            self.demand(not same, "a client's session has the same two CompIDs as the venue's")

    def _session(self, where: str, own: SessionConfig, us: str, peer: str, exposed: bool) -> SessionSettings:
        has_password = own.password_env or own.password_file
        self.demand(
            has_password or not exposed, f"{where} needs password_env or password_file beyond loopback"
        )
        zone, reset_time = self._zone(), own.reset_time or self.config.reset_time
        return SessionSettings(
            us,
            peer,
            initiator=isinstance(own, Venue),
            heartbeat_seconds=self.config.venue.heartbeat_seconds,
            username=own.username,
            password=self._password(where, own) if has_password else None,
            reset_on_logon=own.reset_on_logon,
            reset_at=reset_time and reset_time.replace(tzinfo=zone),
            dictionary=self._dictionary(own.dictionary or self.config.dictionary),
        )

    def _zone(self) -> ZoneInfo | None:
        try:
            return ZoneInfo(self.config.time_zone)
        except (KeyError, ValueError, OSError):
            self.problems.append(f"time_zone: {self.config.time_zone} is not a zone such as Europe/Berlin")
            return None

    def _password(self, where: str, own: SessionConfig) -> str | None:
        """No message quotes the variable's or the file's name, since that may be the password itself."""
        both = own.password_env and own.password_file
        self.demand(not both, f"{where} has both password_env and password_file")
        if own.password_file:
            where = f"{where}.password_file"
            try:
                password = (self.folder / own.password_file).read_text("utf-8-sig", "replace").rstrip("\r\n")
            except OSError as error:
                self.problems.append(f"{where} cannot be read: {error.strerror}")
                return None
        else:
            where, password = f"{where}.password_env", os.environ.get(own.password_env or "", "")
        self.demand(password, f"{where} names something that is empty or not set")
        self.demand(password.isascii() and password.isprintable(), f"{where} must hold one line of ASCII")
        return password

    def _dictionary(self, file: Path | None) -> Dictionary | None:
        if file and file not in self._dictionaries:
            try:
                self._dictionaries[file] = read_dictionary(self.folder / file)
            except BadDictionary as error:
                self.problems.append(f"dictionary {file}: {error}")
        return self._dictionaries.get(file) if file else None

    def _venue_tls(self, venue: Venue) -> ssl.SSLContext | None:
        if not venue.tls:
            files = venue.tls_ca or venue.tls_cert or venue.tls_key or venue.tls_server_name
            self.demand(not files, "venue has TLS settings, but not tls = true")
            safe = is_loopback(venue.host) or venue.allow_plain_tcp
            self.demand(safe, "venue is beyond loopback, and needs tls = true or allow_plain_tcp = true")
            return None
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if not venue.tls_ca:
            context.load_default_certs()
        return self._with_files(context, "venue", venue, "tls_ca", venue.tls_ca)

    def _listen_tls(self, listen: Listen) -> ssl.SSLContext | None:
        if not (listen.tls_cert or listen.tls_key):
            self.demand(not listen.tls_client_ca, "listen.tls_client_ca needs tls_cert and tls_key")
            safe = is_loopback(listen.host) or listen.allow_plain_tcp
            self.demand(
                safe, "listen is beyond loopback, and needs tls_cert and tls_key or allow_plain_tcp = true"
            )
            return None
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.verify_mode = ssl.CERT_REQUIRED if listen.tls_client_ca else ssl.CERT_NONE
        return self._with_files(context, "listen", listen, "tls_client_ca", listen.tls_client_ca)

    def _with_files(
        self, context: ssl.SSLContext, where: str, own: Listen | Venue, ca_field: str, ca: Path | None
    ) -> ssl.SSLContext:
        self.demand(bool(own.tls_cert) == bool(own.tls_key), f"{where}.tls_cert and tls_key go together")
        field = ca_field
        try:
            if ca:
                context.load_verify_locations(self.folder / ca)
            field = "tls_cert or tls_key"
            if own.tls_cert and own.tls_key:
                # With a password given, OpenSSL does not stop to ask for that of an encrypted key.
                context.load_cert_chain(self.folder / own.tls_cert, self.folder / own.tls_key, password="")
        except ssl.SSLError:
            self.problems.append(f"{where}.{field} is not PEM, is encrypted, or does not match")
        except OSError as error:
            self.problems.append(f"{where}.{field} cannot be read: {error.strerror}")
        return context
