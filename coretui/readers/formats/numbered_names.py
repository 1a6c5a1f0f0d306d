"""Names the nodes of a file that declares many more of them than it labels.

One short line may declare millions of nodes. `choose_names` would make a string for each, only to
find that their numbers must be their names.
"""

from coretui.graph.names import Names
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array


def are_too_few_labels(labels: int, nodes: int) -> bool:
    """Return whether so many labels cannot be the names, by the rule of `choose_names`."""
    return 2 * labels < nodes


def numbers_as_names(document: Document, ids: Array, has_labels: bool) -> Names:
    """Return the sorted `ids` as the names, and record in the document why they were chosen."""
    document.choose("names", "ids (labels do not identify nodes)" if has_labels else "ids")
    return Names.of_integers(ids)
