"""Uvicorn's fast HTTP parser, with the limit on a request's head that it lacks."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MAX_HEAD_BYTES = 128 * 1024
LONGEST_PARSED_URL = 65_535


class BoundedProtocol(HttpToolsProtocol):
    reading_head = True
    head_bytes = 0

    def data_received(self, data: bytes) -> None:
        if self.reading_head:
            self.head_bytes += len(data)
        super().data_received(data)
        if self.head_bytes > MAX_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response(f"The URL and headers are larger than the limit of {MAX_HEAD_BYTES // 1024} KB.")

    def on_headers_complete(self) -> None:
        self.reading_head, self.head_bytes = False, 0
        # Cut to what the parser takes, a URL is still past our own limit, and gets that clearer refusal.
        self.url = self.url[:LONGEST_PARSED_URL]
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self.reading_head = True
        super().on_message_complete()
