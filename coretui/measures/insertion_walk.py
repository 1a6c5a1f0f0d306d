from coretui.measures.insertion.order import RISES, Order, build_order  # noqa  # ALIAS
from coretui.measures.insertion.walk import HIGHER_SHELL as HIGHER  # noqa  # ALIAS
from coretui.measures.insertion.walk import ONE_EDGE, Walk, end_walk, new_walk  # noqa  # ALIAS
from coretui.measures.insertion.walk import walk_from, weigh_walk  # noqa  # ALIAS
