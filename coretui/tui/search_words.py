"""The words that a user may try in the palette, beyond those of a command's description."""

# Each phrase of the descriptions, with other words for it and for what lies behind it.
_OTHER_WORDS = {
    "open another": "load import graph recent",
    "how the file is read": (
        "import reading options separator delimiter header two-mode bipartite format encoding "
        "sheet drop columns members mutual pairs largest component join node table key "
        "attributes metadata label weight"
    ),
    "settings": "options preferences",
    "set ": "settings options",
    "choose": "settings options",
    "ascii": "plain font unicode",
    "export": "save write csv excel xlsx json graphml gexf figure",
    "copy": "clipboard yank",
    "command that": "shell cli",
    "find": "search",
    "filter": "where threshold",
    "sort": "order rank",
    "plot this": "histogram scatter versus chart",
    "mark": "select",
    "remove": "delete cut",
    "insert": "add new link",
    "anchor": "retain keep",
    "your edits": "apply original as read",
    "plan": "propose take",
    "number of edits": "budget aim",
    "collapse": "fewest edges",
    "noise": "stability robustness confidence",
    "sampling": "random candidates exact",
    "epidemic": "sir beta mu",
    "states": "sir susceptible infected recovered",
    "sturdier": "harden",
    "hurt": "critical",
    "than the degrees": "null model shuffle random",
    "versions": "time periods",
    "anew": "fresh reset",
    "resume": "workspaces",
    "stop": "cancel",
    "quit": "exit",
}


def search_words(description: str) -> str:
    """Return the further words by which the palette finds a command."""
    text = description.lower()
    return " ".join(words for phrase, words in _OTHER_WORDS.items() if phrase in text)
