"""Parses a report's page into a tree that tests can search."""

from html.parser import HTMLParser

# Names that would break the page if they were not escaped or wrapped.
HOSTILE = [
    "<script>document.title='owned'</script>",
    '"><img src=x onerror=alert(1)>',
    "</style></title></svg><h1>x",
    "&amp;&#60;b>",
    "--><!--",
    "' onmouseover='x",
    "w" * 79,
]


class Element:
    """An HTML element. Its children are elements and texts."""

    def __init__(self, tag, attributes=()):
        self.tag = tag
        self.attributes = dict(attributes)
        self.children = []

    def all(self, *tags):
        """Return the elements inside it that have one of these tags, or all if none is given."""
        found = []
        for child in self.children:
            if isinstance(child, Element):
                if not tags or child.tag in tags:
                    found.append(child)
                found += child.all(*tags)
        return found

    def styled(self, style):
        """Return the elements inside it that have this class."""
        return [each for each in self.all() if style in each.attributes.get("class", "").split()]

    @property
    def text(self):
        return "".join(each if isinstance(each, str) else each.text for each in self.children)

    @property
    def rows(self):
        """The texts of its table's cells, row by row, without the titles."""
        return [[cell.text.strip() for cell in row.all("td")] for row in self.all("tr")][1:]

    @property
    def names(self):
        """The names of the nodes that it shows, in order."""
        return [node.all("bdi")[0].text for node in self.styled("node")]

    def section(self, anchor):
        return next((s for s in self.all("section") if s.attributes["id"] == anchor), None)

    def card(self, title):
        return next(card for card in self.styled("card") if card.all("h3")[0].text == title)


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document")]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, attributes)
        self.open[-1].children.append(element)
        if tag != "meta":  # It has no end tag.
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    parser = _Parser()
    parser.feed(html)
    (document,) = parser.open
    return document


def read_page(path):
    return parse(path.read_text(encoding="utf-8"))
