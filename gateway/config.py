"""The gateway's configuration file, as it is written. `loading` reads it."""

import re
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from domain.base import Input, MemberId


def _plain(text: str) -> str:
    if not re.fullmatch(r"[!-~]([ -~]{0,62}[!-~])?", text):
        raise ValueError("must be 1 to 64 ASCII characters, with no space at either end")
    return text


def _time_of_day(value: Any) -> Any:
    if not isinstance(value, time) and not re.fullmatch(r"\d\d:\d\d(:\d\d)?", str(value)):
        raise ValueError('must be a time of day such as "22:30"')
    return value


def _from_short_form(accounts: Any) -> Any:
    if isinstance(accounts, dict):
        return [{"account": account, "member": member} for account, member in accounts.items()]
    return accounts


Name = Annotated[str, AfterValidator(_plain)]
Port = Annotated[int, Field(strict=True, ge=0, le=65_535)]
Tag = Annotated[int, Field(strict=True, ge=1, le=999_999_999)]
Flag = Annotated[bool, Field(strict=True)]
Days = Annotated[int, Field(strict=True, ge=1, le=36_500)]
TimeOfDay = Annotated[time, BeforeValidator(_time_of_day)]
AccountClass = Literal["A", "P", "M"]


class Address(Input):
    host: Name = "127.0.0.1"
    port: Port


class SessionConfig(Input):
    comp_id: Name
    username: Name | None = None
    password_env: Name | None = None
    password_file: Path | None = None
    reset_on_logon: Flag = False
    reset_time: TimeOfDay | None = None
    dictionary: Path | None = None


class Listen(Address):
    comp_id: Name
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    allow_plain_tcp: Flag = False


class Venue(Address, SessionConfig):
    port: Annotated[Port, Field(ge=1)]
    target_comp_id: Name
    heartbeat_seconds: Annotated[int, Field(strict=True, ge=1, le=3600)] = 10
    reconnect_seconds: Annotated[float, Field(strict=True, ge=0.1, le=3600)] = 1
    tls: Flag = False
    tls_ca: Path | None = None
    tls_server_name: Name | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    allow_plain_tcp: Flag = False
    allow_no_password: Flag = False


class Party(Input):
    """Whose orders these are, to Riskdesk."""

    member: MemberId
    trader: Name | None = None
    account_class: AccountClass | None = None


class Client(SessionConfig, Party):
    cancel_on_disconnect: Flag = False


class Account(Party):
    account: Name


class Tags(Input):
    trader: Tag | None = None
    product: Tag = 55
    contract: Tag = 200
    put_call: Tag = 201
    account: Tag = 1
    side: Tag = 54
    quantity: Tag = 38
    price: Tag = 44
    validity: Tag = 59


class Config(Input):
    store: Path
    name: Name | None = None
    mode: Literal["inline", "drop_copy"] = "inline"
    keep_days: Days = 7
    message_log: Path | None = None
    message_log_days: Days = 30
    dictionary: Path | None = None
    reset_time: TimeOfDay | None = None
    time_zone: Name = "UTC"
    listen: Listen | None = None
    venue: Venue
    monitor: Address | None = None
    clients: list[Client] = []
    accounts: Annotated[list[Account], BeforeValidator(_from_short_form)] = []
    tags: Tags = Tags()
