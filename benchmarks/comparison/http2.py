"""As much of HTTP/2 as a slow peer needs, for either side: streams of bytes under flow control. It reads no header."""

import asyncio
from collections.abc import Callable

PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
DATA, HEADERS, RESET, SETTINGS, PING, WINDOW_UPDATE = 0, 1, 3, 4, 6, 8
END_STREAM = ACK = 1
END_HEADERS = 4
INITIAL_WINDOW_SIZE = 4
DEFAULT_WINDOW = 65535
MAX_FRAME = 16384


def _number(value: int) -> bytes:
    return value.to_bytes(4, "big")


class Stream:
    def __init__(self, connection: "Connection", number: int):
        self.connection, self.number = connection, number
        self.sent = self.granted = 0
        self.ended = False
        self.changed = asyncio.Event()
        self.incoming = asyncio.StreamReader()

    async def read(self, size: int) -> bytes:
        """Gives back window only for what it returns."""
        data = await self.incoming.read(size)
        if data:
            self.connection.send(WINDOW_UPDATE, 0, self.number, _number(len(data)))
        return data

    async def write(self, data: bytes) -> None:
        while data:
            if error := self.incoming.exception():
                raise error
            room = min(self.connection.initial_window + self.granted - self.sent, MAX_FRAME, len(data))
            if room <= 0:
                self.changed.clear()
                await self.changed.wait()
                continue
            self.connection.send(DATA, 0, self.number, data[:room])
            self.sent, data = self.sent + room, data[room:]
            await self.connection.writer.drain()

    def head(self, fields: bytes, ends: bool) -> None:
        self.ended = ends
        self.connection.send(HEADERS, END_HEADERS | ends, self.number, fields)

    def end(self) -> None:
        self.ended = True
        self.connection.send(DATA, END_STREAM, self.number)

    def fail(self, reason: str) -> None:
        self.incoming.set_exception(ConnectionError(reason))
        self.changed.set()


class Connection:
    """A server's has `on_stream`. It ignores the window of the connection, which the gateway makes a gigabyte."""

    def __init__(
        self,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        on_stream: Callable[[Stream], object] | None = None,
    ):
        self.writer, self._reader, self._on_stream = writer, reader, on_stream
        self.initial_window = DEFAULT_WINDOW
        self.greeted = asyncio.Event()
        self._streams: dict[int, Stream] = {}
        self._open: set[int] = set()
        if not on_stream:
            writer.write(PREFACE)
        self.send(SETTINGS, 0, 0)
        self.send(WINDOW_UPDATE, 0, 0, _number(2**31 - 1 - DEFAULT_WINDOW))

    def send(self, kind: int, flags: int, stream: int, payload: bytes = b"") -> None:
        if not self.writer.is_closing():
            self.writer.write(_number(len(payload))[1:] + bytes([kind, flags]) + _number(stream) + payload)

    def open(self, number: int = 0) -> Stream:
        stream = Stream(self, number or 2 * len(self._streams) + 1)
        self._streams[stream.number] = stream
        self._open.add(stream.number)
        return stream

    async def run(self) -> None:
        try:
            while True:
                head = await self._reader.readexactly(9)
                payload = await self._reader.readexactly(int.from_bytes(head[:3], "big"))
                self._on_frame(head[3], head[4], int.from_bytes(head[5:], "big"), payload)
        except (OSError, EOFError):
            for number in self._open:
                self._streams[number].fail("the connection closed")

    def _on_frame(self, kind: int, flags: int, number: int, payload: bytes) -> None:
        if kind == HEADERS and self._on_stream and number not in self._streams:
            self._on_stream(self.open(number))
        stream = self._streams.get(number)
        if kind == SETTINGS and not flags & ACK:
            for at in range(0, len(payload), 6):
                if payload[at + 1] == INITIAL_WINDOW_SIZE:
                    self.initial_window = int.from_bytes(payload[at + 2 : at + 6], "big")
            self.send(SETTINGS, ACK, 0)
            self.greeted.set()
        elif kind == PING and not flags & ACK:
            self.send(PING, ACK, 0, payload)
        elif stream and kind == WINDOW_UPDATE:
            stream.granted += int.from_bytes(payload, "big")
            stream.changed.set()
        elif stream and kind == RESET and (number in self._open or not stream.ended):
            stream.fail(f"the stream was reset with error {payload[3]}")
        elif stream and kind in (DATA, HEADERS):
            stream.incoming.feed_data(payload if kind == DATA else b"")
            if flags & END_STREAM:
                self._open.discard(number)
                stream.incoming.feed_eof()
