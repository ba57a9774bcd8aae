"""Looking into a report's pages without a browser."""

from html.parser import HTMLParser

HOSTILE = '"><img src=x onerror=alert(1)>$\\frac$ {{7*7}} #1'


class Page(HTMLParser):
    """A page's elements, as pairs of tag and attributes, and the words that a reader sees."""

    def __init__(self, html):
        super().__init__()
        self.elements, self._pieces, self._is_code = [], [], False
        self.feed(html)
        self.words = " ".join("".join(self._pieces).split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._is_code = tag in ("script", "style")
        self._pieces.append("" if tag in ("a", "b") else " ")

    def handle_data(self, data):
        self._pieces.append("" if self._is_code else data)
