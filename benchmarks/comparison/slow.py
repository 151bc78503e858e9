"""Thousands of transfers at once, each with a slow receiver, through a gateway with a small heap."""

import argparse
import asyncio
import collections
import contextlib
import itertools
import json
import os
import random
import re
import resource
import socket
import ssl
import sys
import time
from collections.abc import Awaitable, Callable

from . import http2
from .peers import LAUNCHER, nginx_command
from .processes import Failure
from .rig import HOST, Rig

DIRECTIONS = ("download", "upload")
CLIENTS = ("http1", "tls", "http2")
UPSTREAMS = ("http", "h2c")
STREAMS_PER_CONNECTION = 100
# Small buffers at the two ends leave the waiting bytes to the gateway, as a thin line does.
SOCKET_BUFFER = 16384
PATIENCE_SECONDS = 600
WHOLE = b"whole"

Read = Callable[[int], Awaitable[bytes]]


class Run:
    """One case. Receivers keep to the rate until all have begun and `--seconds` have passed, and then hurry."""

    def __init__(self, options: argparse.Namespace, body: bytes, port: int):
        self._options, self._body, self._port = options, body, port
        self._begun = self._moving = self.peak_moving = 0
        self._slow_until = float("inf")
        self._tasks: list[asyncio.Task[None]] = []
        self._connecting = asyncio.Semaphore(200)

    def spawn(self, work: Awaitable[None]) -> None:
        self._tasks.append(asyncio.ensure_future(work))

    def hurry_soon(self) -> None:
        self._slow_until = min(self._slow_until, time.monotonic() + self._options.seconds)

    async def receive(self, read: Read) -> None:
        self._begun += 1
        self._moving += 1
        self.peak_moving = max(self.peak_moving, self._moving)
        if self._begun == self._options.transfers:
            self.hurry_soon()
        try:
            at = 0
            while at < len(self._body):
                slow = time.monotonic() < self._slow_until
                data = await read(self._options.rate if slow else len(self._body) - at)
                if not data or data != self._body[at : at + len(data)]:
                    raise ConnectionError("an error response, or other bytes" if data else "cut short")
                at += len(data)
                if slow:
                    await asyncio.sleep(len(data) / self._options.rate)
        finally:
            self._moving -= 1

    async def connect(self, tls: ssl.SSLContext | None) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        async with self._connecting:
            sock = _small_socket()
            await asyncio.get_running_loop().sock_connect(sock, (HOST, self._port))
            return await asyncio.open_connection(
                sock=sock, limit=SOCKET_BUFFER // 2, ssl=tls, server_hostname=HOST if tls else None
            )

    async def over_http1(self, upload: bool, tls: ssl.SSLContext | None) -> None:
        reader, writer = await self.connect(tls)
        with contextlib.closing(writer):
            head = f"PUT /a/body HTTP/1.1\r\nContent-Length: {len(self._body)}" if upload else "GET /a/body HTTP/1.1"
            writer.write(f"{head}\r\nHost: {HOST}\r\n\r\n".encode())
            for at in range(0, len(self._body) if upload else 0, SOCKET_BUFFER):
                writer.write(self._body[at : at + SOCKET_BUFFER])
                await writer.drain()
            status = (await reader.readuntil(b"\r\n\r\n")).split()[1].decode()
            if status != "200":
                raise ConnectionError(f"status {status}")
            await (reader.readuntil(WHOLE) if upload else self.receive(reader.read))

    async def over_http2(self, upload: bool, connection: http2.Connection) -> None:
        stream = connection.open()
        stream.head((b"\x02\x03PUT" if upload else b"\x82") + b"\x86\x04\x07/a/body\x01\x01h", ends=not upload)
        if not upload:
            return await self.receive(stream.read)
        await stream.write(self._body)
        stream.end()
        if await stream.incoming.read() != WHOLE:
            raise ConnectionError("an error response")

    async def take_upload(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """The upstream of uploads, for one connection of either protocol."""
        with contextlib.suppress(OSError, EOFError, asyncio.CancelledError), contextlib.closing(writer):
            head = await reader.readuntil(b"\r\n\r\n")
            if head.startswith(b"PRI"):
                await reader.readuntil(b"\r\n\r\n")
                return await http2.Connection(reader, writer, lambda s: self.spawn(self._take_stream(s))).run()
            await self.receive(_dechunked(reader) if b"chunked" in head else reader.read)
            writer.write(b"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 5\r\n\r\n" + WHOLE)
            await reader.read()

    async def _take_stream(self, stream: http2.Stream) -> None:
        with contextlib.suppress(OSError):
            await self.receive(stream.read)
            await stream.incoming.read()
            stream.head(b"\x88", ends=False)
            await stream.write(WHOLE)
            stream.end()


def _small_socket() -> socket.socket:
    sock = socket.socket()
    sock.setblocking(False)
    for option in socket.SO_RCVBUF, socket.SO_SNDBUF:
        sock.setsockopt(socket.SOL_SOCKET, option, SOCKET_BUFFER)
    return sock


def _dechunked(reader: asyncio.StreamReader) -> Read:
    left = 0

    async def read(size: int) -> bytes:
        nonlocal left
        left = left or int((await reader.readuntil(b"\r\n")).strip() or await reader.readuntil(b"\r\n"), 16)
        data = await reader.read(min(size, left))
        left -= len(data)
        return data

    return read


async def _metric(admin_port: int, name: str) -> float:
    reader, writer = await asyncio.open_connection(HOST, admin_port)
    with contextlib.closing(writer):
        writer.write(b"GET /metrics HTTP/1.0\r\n\r\n")
        return sum(map(float, re.findall(rf"(?m)^{name}.* (\S+)$", (await reader.read()).decode())))


async def _transfer(run: Run, count: int, upload: bool, client: str, tls: ssl.SSLContext) -> list[str]:
    """The reasons of the transfers that failed."""

    async def outcome(transfer: Awaitable[None]) -> str:
        try:
            await asyncio.wait_for(transfer, PATIENCE_SECONDS)
            return ""
        except (OSError, EOFError, asyncio.TimeoutError) as error:
            run.hurry_soon()
            return str(error) if type(error) is ConnectionError else type(error).__name__

    transfers = []
    for i in range(count):
        if client == "http2" and i % STREAMS_PER_CONNECTION == 0:
            connection = http2.Connection(*await run.connect(None))
            run.spawn(connection.run())
            await connection.greeted.wait()
        over_tls = tls if client == "tls" else None
        transfers.append(run.over_http2(upload, connection) if client == "http2" else run.over_http1(upload, over_tls))
    return [reason for reason in await asyncio.gather(*map(outcome, transfers)) if reason]


async def _case(rig: Rig, options: argparse.Namespace, body: bytes, case: str, nginx_ports: dict[str, int]) -> bool:
    direction, client, upstream = case.split("-")
    port, admin_port, sink = rig.free_port(), rig.free_port(), _small_socket()
    run = Run(options, body, port)
    sink.bind((HOST, 0))
    await asyncio.start_server(run.take_upload, sock=sink, limit=SOCKET_BUFFER // 2, backlog=4096)
    listener: dict[str, object] = {"address": f"{HOST}:{port}"}
    if client == "tls":
        listener["tls"] = {"certificate": "certificate.pem", "key": "key.pem"}
        for name, file in zip(("certificate.pem", "key.pem"), rig.identity):
            rig.write(f"{case}/{name}", file.read_bytes())
    settings = {"listeners": [listener], "admin": {"address": f"{HOST}:{admin_port}"}, "accessLog": {"output": "off"}}
    rig.write(f"{case}/gateway.yaml", json.dumps(settings))
    target = f"{upstream}://{HOST}:{sink.getsockname()[1] if direction == 'upload' else nginx_ports[upstream]}"
    rig.write(f"{case}/apis/a.yaml", json.dumps({"id": "a", "listenPath": "/a/", "auth": "none", "upstream": target}))
    java_options = f"-Xmx{options.heap} {os.environ.get('SLUICE_JAVA_OPTS', '')}"
    gateway = rig.start("Sluice", [LAUNCHER, "run", rig.folder / case], rig.cores, {"SLUICE_JAVA_OPTS": java_options})
    rig.await_port(gateway, port)
    rig.await_port(gateway, admin_port)

    tls = ssl.create_default_context(cafile=rig.identity[0])
    transfers = asyncio.ensure_future(_transfer(run, options.transfers, direction == "upload", client, tls))
    direct = resident = lag = 0.0
    while not transfers.done():
        gateway.require_alive()
        try:
            direct = max(direct, await _metric(admin_port, 'jvm_buffer_memory_used_bytes{id="direct"'))
        except OSError as error:
            raise gateway.failure(f"did not answer for its metrics ({error})") from error
        resident = max(resident, gateway.resident_bytes())
        due = time.monotonic() + 1
        await asyncio.wait([transfers], timeout=1)
        lag = max(lag, time.monotonic() - due)
    shed = await _metric(admin_port, "sluice_shed_total")
    failed = transfers.result()
    print(f"| `{case}` | {run.peak_moving:,} | {len(failed)} | {shed:.0f} | {direct / 2**20:.0f} | {resident / 2**20:.0f} |", flush=True)
    if failed:
        print(f"The benchmark itself fell up to {lag:.1f} s behind.", file=sys.stderr)
        print(gateway.failure(f"lost transfers: {dict(collections.Counter(failed))}"), file=sys.stderr)
    gateway.stop()
    return not failed


def main() -> int:
    cases = list(map("-".join, itertools.product(DIRECTIONS, CLIENTS, UPSTREAMS)))
    parser = argparse.ArgumentParser(prog="benchmarks/slow", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"by default all of: {', '.join(cases)}")
    parser.add_argument("--transfers", type=int, default=5000, help="how many run at once (5000)")
    parser.add_argument("--size", type=int, default=600_000, help="the bytes of each (600000)")
    parser.add_argument("--rate", type=int, default=8192, help="the bytes that a receiver takes each second (8192)")
    parser.add_argument("--seconds", type=int, default=10, help="how long all are slow together (10)")
    parser.add_argument("--heap", default="256m", help="the gateway's -Xmx, which bounds direct memory too (256m)")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(cases):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    _, descriptors = resource.getrlimit(resource.RLIMIT_NOFILE)
    if descriptors < 2 * options.transfers + 500:
        parser.error(f"the limit on open files is {descriptors}; it must be above twice the number of transfers")
    resource.setrlimit(resource.RLIMIT_NOFILE, (descriptors, descriptors))
    body = random.Random(1).randbytes(options.size)
    try:
        with Rig() as rig:
            rig.write("backend/body", body)
            ports = {upstream: rig.free_port() for upstream in UPSTREAMS}
            listen = f"backlog=4096 sndbuf={SOCKET_BUFFER};"
            server = f"server {{ listen {HOST}:{ports['http']} {listen} listen {HOST}:{ports['h2c']} http2 {listen} root .; }}"
            nginx = rig.start("nginx", nginx_command(rig, "backend", server, 2 * options.transfers))
            rig.await_port(nginx, ports["http"])
            print("| case | at once | failed | shed | direct memory, MB | resident, MB |\n| --- |" + " ---: |" * 5)
            passed = [asyncio.run(_case(rig, options, body, case, ports)) for case in options.cases or cases]
    except Failure as failure:
        print(failure, file=sys.stderr)
        return 1
    return 0 if all(passed) else 1
