"""The order of the Nodes table, in the names of the columns that are on screen."""

from typing import NamedTuple

from coretui.tui.state.workspace import Workspace


class Order(NamedTuple):
    """A column to sort by, and the direction."""

    by: str
    ascending: bool


QUESTIONS = {
    Order("knockout", ascending=False): "Most harmful to lose first, by knockout",
    Order("exposure", ascending=False): "Most fragile first, by exposure",
    Order("dependants", ascending=False): "Most depended on first",
    Order("is_id", ascending=True): "Easiest to raise first",
}
"""The orders that answer a common question, in plain words."""

# Each of these columns ranks the nodes as its twin in the table's other view does.
_TWINS = {
    "dependants": "rs_od",
    "rs_od": "dependants",
    "weak_edges": "rs_id",
    "rs_id": "weak_edges",
}
# One of these is one over the other, so they run in opposite directions.
_OPPOSITE_TWINS = ("weak_edges", "rs_id")


def shown_order(workspace: Workspace) -> Order:
    """Return the table's order. If its column is hidden and a twin is showing, name the twin."""
    view = workspace.view
    shown_names = [column.name for column in workspace.columns]
    twin = _TWINS.get(view.by)
    if view.by in shown_names or twin is None or twin not in shown_names:
        return Order(view.by, view.ascending)
    if workspace.all_columns[twin].is_attribute or workspace.all_columns[view.by].is_attribute:
        return Order(view.by, view.ascending)
    if twin in _OPPOSITE_TWINS:
        return Order(twin, not view.ascending)
    return Order(twin, view.ascending)


def describe_order(order: Order) -> str:
    """Return words such as "Highest core first", or "Most fragile first, by exposure"."""
    if order in QUESTIONS:
        return QUESTIONS[order]
    end = "Lowest" if order.ascending else "Highest"
    return f"{end} {order.by} first"
