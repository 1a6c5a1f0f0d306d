"""The graph as a whole, as a table and in sentences."""

from coretui.analysis.overview import Shells, StrengthTest
from coretui.report.table import ResultTable
from coretui.runtime.errors import count


def shell_table(shells: Shells) -> ResultTable:
    return ResultTable(shells._asdict())


def core_strength_verdict(test: StrengthTest) -> str:
    """How often one edge drops a max-core node that Core Strength says needs two or more."""
    if not test.nodes:
        return "No node of the max core has Core Strength 2 or more, so there is nothing to test."
    claim = f"It says that {count(test.nodes, 'max-core node')} can lose any one edge"
    if not test.dropped:
        return f"{claim}, and here that holds."
    return (
        f"{claim}, yet one edge drops {test.dropped:,} of them ({test.dropped / test.nodes:.1%}); "
        f"{test.dropping_edges / test.edges:.1%} of their edges do that."
    )
