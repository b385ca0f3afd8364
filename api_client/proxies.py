"""Whether a proxy is set, and a message for proxy variables that httpx cannot use."""

import os
from urllib.request import getproxies

import httpx

from api_client.errors import ConfigError

_VARIABLES = ("http_proxy", "https_proxy", "all_proxy", "no_proxy")


def goes_direct(address: httpx.URL) -> bool:
    """Plain HTTP never goes through a proxy."""
    return address.scheme == "http" or not getproxies().keys() & {"https", "all"}


def check_proxy_ports() -> None:
    """httpx takes any number for a port, and fails only when it connects."""
    proxies = getproxies()
    if "*" in map(str.strip, proxies.get("no", "").split(",")):
        return
    for proxy in filter(None, map(proxies.get, ("https", "all"))):
        if not 0 <= (httpx.URL(proxy if "://" in proxy else f"http://{proxy}").port or 0) <= 65_535:
            raise ValueError("the port is out of range")


def unusable_proxy(error: Exception) -> ConfigError:
    """It names the variables, and not their values, which may hold a password."""
    names = sorted(name for name, value in os.environ.items() if value and name.lower() in _VARIABLES)
    cause = (
        "a SOCKS proxy needs the package socksio"
        if isinstance(error, ImportError)
        else "a proxy must look like http://HOST:PORT, and no_proxy must list hosts"
    )
    where = ", ".join(names) or "the system's settings"
    return ConfigError(
        f"The proxy set by {where} cannot be used: {cause}. no_proxy='*' turns all proxies off."
    )
