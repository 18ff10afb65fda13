"""Where a server listens, and under which names it answers."""

import errno
import ipaddress
import socket
from dataclasses import dataclass
from re import fullmatch
from urllib.parse import urlsplit

from hvpade._base import BadInputError

FIRST_PORT = 8866
_PORTS_TO_TRY = 50


def listen(host: str, port: int | None) -> socket.socket:
    """A socket listening on `port`, or without one on the first free port from FIRST_PORT."""
    if not host.strip():
        raise BadInputError("--host is empty. Give an address, such as 127.0.0.1 or 0.0.0.0.")
    ports = range(FIRST_PORT, FIRST_PORT + _PORTS_TO_TRY) if port is None else [port]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in ports:
        try:
            return socket.create_server((host, candidate), family=family)
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise BadInputError(
                    f"Cannot listen on {host} port {candidate}. "
                    "Give --host an address of this machine, and --port a number above 1023."
                ) from None
    if port is None:
        raise BadInputError(f"Ports {ports[0]} to {ports[-1]} are busy. Give another with --port.")
    raise BadInputError(
        f"Port {port} is busy. Give another, or leave out --port to take a free one."
    )


def is_loopback(name: str) -> bool:
    """Whether a host name or address can only mean this machine."""
    try:
        return ipaddress.ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return name == "localhost"


@dataclass(frozen=True)
class Address:
    """The address and port listened on, and the URL of the proxy in front, if there is one."""

    ip: str
    port: int
    proxy_url: str | None = None

    def __post_init__(self) -> None:
        pattern = r"https?://[\w.-]+(:\d+)?(/[\w.~@%/-]*)?"
        if self.proxy_url is not None and not fullmatch(pattern, self.proxy_url):
            raise BadInputError(
                f"--proxy-url is {self.proxy_url!r:.80}. "
                "Give the whole address that visitors open, such as https://example.org/hvpade/."
            )

    @property
    def exposed(self) -> bool:
        """Whether other machines can connect."""
        return not is_loopback(self.ip)

    @property
    def base_path(self) -> str:
        """The path of the dashboard as a browser sees it, with a slash at each end."""
        return urlsplit(self.proxy_url or "").path.rstrip("/") + "/"

    @property
    def proxy_origin(self) -> str:
        """The Origin header of a page that came through the proxy."""
        parts = urlsplit(self.proxy_url or "")
        return f"{parts.scheme}://{parts.netloc.lower()}" if self.proxy_url else ""

    @property
    def url(self) -> str:
        """The dashboard's address for a browser on this machine."""
        ip = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.ip, self.ip)
        return f"http://{f'[{ip}]' if ':' in ip else ip}:{self.port}{self.base_path}"

    def answers_to(self, host_name: str) -> bool:
        """Refusing other names keeps a website from passing its own off as this machine's."""
        proxy_name = urlsplit(self.proxy_url or "").hostname
        return self.exposed or is_loopback(host_name) or host_name == proxy_name

    def warning(self) -> str:
        """What it means that others can reach the server; empty if they cannot."""
        if not (self.exposed or self.proxy_url):
            return ""
        name = socket.gethostname() if self.ip in ("0.0.0.0", "::") else self.ip
        name = f"[{name}]" if ":" in name else name
        url = self.proxy_url or f"http://{name}:{self.port}/"
        return (
            f"Anyone who can reach {url} can use this machine's processors and memory.\n"
            "hvpade asks for no password and encrypts nothing, uploads included. Visitors get\n"
            "the pages, but none of your files and no way to run code of their own."
        )
