"""Answers the review queue over HTTP, as a browser does."""

import html
import re
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

_FORM = re.compile(r'<form method="post" class="typed" action="(.*?)"(.*?)</form>', re.DOTALL)
_FIELD = re.compile(r'type="hidden" name="(\w+)" value="(.*?)"')


class Visitor:
    def __init__(self, address: str) -> None:
        self._address, self._opener = address, build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self._page = ""

    def question(self) -> dict[str, str]:
        """The fields of the question on the page, or none if the queue is clear."""
        self._page = self._page or self.get("queue").decode()
        form = _FORM.search(self._page)
        return {name: html.unescape(value) for name, value in _FIELD.findall(form[2] if form else "")}

    def answer(self, value: str) -> bool:
        """Whether it was saved. Either way, the next question is then on the page."""
        form, fields = _FORM.search(self._page), urlencode(self.question() | {"value": value})
        assert form is not None
        try:
            self._page = self.get(html.unescape(form[1]), fields.encode()).decode()
        except HTTPError as refusal:
            if refusal.code != 409:
                raise RuntimeError(refusal.read().decode()) from None
            self._page = refusal.read().decode()
            return False
        return True

    def get(self, path: str, data: bytes | None = None) -> bytes:
        with self._opener.open(urljoin(self._address, path), data) as response:
            return bytes(response.read())
