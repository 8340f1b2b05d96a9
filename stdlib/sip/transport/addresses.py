"""The local addresses of one side, and which components live behind each."""

from functools import partial
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    Alarm,
    Clock,
    Network,
    PluginError,
    SocketAddress,
    Tls,
    can_suspend,
    format_address,
    suspend,
)
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transport.endpoint import Endpoint, TransportUser

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent


class Home:
    """An endpoint with the components behind it."""

    def __init__(
        self, endpoint: Endpoint, key: SocketAddress | str, transport: str, tls: Tls | None
    ) -> None:
        self.endpoint = endpoint
        self.key = key
        self.transport = transport
        """What it listens for beside UDP."""
        self.tls = tls
        self.agents: dict[Agent, str | None] = {}
        self.closing: Alarm | None = None
        self.stays_open = False
        """Whether calls may come while no component is behind it."""
        self._by_user: dict[str | None, dict[Agent, None]] = {}

    def join(self, agent: "Agent", user: str | None) -> None:
        if self.closing is not None:
            self.closing.cancel()
            self.closing = None
        if agent in self.agents:
            if self.agents[agent] == user:
                return
            self.leave(agent)
        self.agents[agent] = user
        self._by_user.setdefault(user, {})[agent] = None

    def leave(self, agent: "Agent") -> None:
        user = self.agents.pop(agent)
        del self._by_user[user][agent]
        if not self._by_user[user]:
            del self._by_user[user]

    def pick(self, user: str | None) -> "Agent | None":
        """The first component with that user, or else with none, or else the first of all."""
        return next(iter(self._by_user.get(user) or self._by_user.get(None) or self.agents), None)


class Addresses:
    def __init__(self, network: Network, clock: Clock, user: TransportUser) -> None:
        self.homes: dict[Endpoint, Home] = {}
        self._network = network
        self._clock = clock
        self._user = user
        self._by_key: dict[SocketAddress | str, Home] = {}
        self._resolved: Recent[str, list[str]] = Recent(256)
        self._sources: Recent[str, str] = Recent(256)

    def look_up(self, host: str) -> str | None:
        """Has the system's resolver find a name, while other components run. Returns any error."""
        if host in self._resolved:
            return None
        if not can_suspend():
            self.resolve(host)
            return None
        found, error = suspend(partial(self._network.look_up, host))
        if found:
            self._keep(host, found)
        return None if found else error

    def _keep(self, host: str, addresses: list[str]) -> list[str]:
        found = sorted(addresses, key=lambda address: ":" in address)
        self._resolved.add(host, found)
        return found

    def resolve(self, host: str, like: str | None = None) -> str:
        """An IP address of the host: of the same version as `like`, or else IPv4 first."""
        found = self._resolved.get(host)
        if found is None:
            found = self._keep(host, self._network.resolve(host))
        for address in found:
            if like is None or (":" in address) == (":" in like):
                return address
        raise PluginError(f"{host} cannot be reached from {like}: one is IPv4 and the other IPv6")

    def listen(self, host: str, port: int, tls: Tls | None, transport: str = "TCP") -> Home:
        """Port 0 always gives a new address."""
        host = self.resolve(host)
        home = self._by_key.get((host, port))
        if home is not None and (home.transport, home.tls) != (transport, tls) and not home.agents:
            self.close(home)
        elif home is not None:
            if transport not in ("TCP", home.transport):
                where = format_address((host, port))
                taken = f"{where} already listens for {home.transport}"
                raise PluginError(f"{taken}, so it cannot take {transport}")
            return home
        endpoint = Endpoint(self._network, self._clock, self._user, host)
        endpoint.listen(port, transport, tls)
        return self._add(Home(endpoint, endpoint.address, transport, tls))

    def source_for(self, remote_host: str) -> str:
        host = self._sources.get(remote_host)
        if host is None:
            host = self._network.source_for(remote_host)
            self._sources.add(remote_host, host)
        return host

    def towards(self, remote_host: str) -> Home:
        """The address of the components that name none: a free port, where the peer is reached."""
        host = self.source_for(remote_host)
        if host not in self._by_key:
            endpoint = Endpoint(self._network, self._clock, self._user, host)
            endpoint.listen(0, "TCP", None)
            self._add(Home(endpoint, host, "TCP", None))
        return self._by_key[host]

    def close(self, home: Home) -> None:
        if home.closing is not None:
            home.closing.cancel()
        home.endpoint.close()
        del self.homes[home.endpoint], self._by_key[home.key]

    def _add(self, home: Home) -> Home:
        self.homes[home.endpoint] = self._by_key[home.key] = home
        return home
