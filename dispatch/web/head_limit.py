"""uvicorn's fast parser keeps a request's address and headers however long they grow."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

LARGEST_HEAD = 64 * 1024
_STEP = 4096


class BoundedProtocol(HttpToolsProtocol):
    _head_size: int | None = None  # None outside a head

    def on_message_begin(self) -> None:
        self._head_size = 0
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._head_size = None
        super().on_headers_complete()

    def data_received(self, data: bytes) -> None:
        for start in range(0, len(data), _STEP):
            if self.transport.is_closing():
                return
            super().data_received(piece := data[start : start + _STEP])
            if self._head_size is not None:
                self._head_size += len(piece)
                if self._head_size >= LARGEST_HEAD:
                    self.send_400_response(
                        f"The address and headers are over the limit of {LARGEST_HEAD:,} bytes."
                    )
