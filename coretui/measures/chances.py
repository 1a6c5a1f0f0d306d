from coretui.measures.insertion.chances import Chances, candidates_of, find_chances  # noqa  # ALIAS
from coretui.measures.insertion.chances import new_near_scratch as new_around  # noqa  # ALIAS
