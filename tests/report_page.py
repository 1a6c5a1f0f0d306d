"""Reading a report's page back."""

from html.parser import HTMLParser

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
    def __init__(self, tag, attributes=()):
        self.tag, self.attributes, self.children = tag, dict(attributes), []

    def all(self, *tags):
        """The elements inside it; with no tags, every one."""
        found = []
        for child in self.children:
            if isinstance(child, Element):
                found += [child] * (not tags or child.tag in tags) + child.all(*tags)
        return found

    def styled(self, style):
        return [each for each in self.all() if style in each.attributes.get("class", "").split()]

    @property
    def text(self):
        return "".join(each if isinstance(each, str) else each.text for each in self.children)

    @property
    def rows(self):
        return [[cell.text.strip() for cell in row.all("td")] for row in self.all("tr")][1:]

    @property
    def names(self):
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
        self.open[-1].children.append(element := Element(tag, attributes))
        self.open += [element] * (tag != "meta")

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
