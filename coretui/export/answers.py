"""Asks the questions that can also draw a figure or save a file, and does that too.

The commands and the Python API both go through these functions, so the same options give the same
files. In each, a path of None means that the file is not wanted.
"""

from coretui.analysis.compare import CompareRequest
from coretui.analysis.core_map import CoreMap, MapRequest, Rings, RingsRequest
from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.harden import AgainstRandom, AgainstRandomRequest, Hardening, HardenRequest
from coretui.analysis.method_comparison import MethodComparison, MethodComparisonRequest
from coretui.analysis.plots import Plot, PlotRequest
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.analysis.stability import NoisyCores, ResilienceRequest, StabilityRequest
from coretui.analysis.versions import Versions
from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
from coretui.export.figures import as_figure
from coretui.export.graph_files import as_graph_file
from coretui.export.map_figures import as_map_figure
from coretui.export.plot_figures import as_plot_figure
from coretui.export.session import Session
from coretui.export.text_tables import as_csv
from coretui.measures.stability import Resilience
from coretui.report.critical import comparison_curves
from coretui.report.harden import against_random_curves
from coretui.report.spread import seed_table, spread_curves
from coretui.report.stability import resilience_curves
from coretui.report.versions import max_core_curve
from coretui.runtime.errors import OptionError
from coretui.whatif.edits import Trace


def plot(session: Session, request: PlotRequest, figure: str | None) -> Plot:
    """Return a histogram or scatter, and draw it."""
    found = session.ask(request)
    if figure is not None:
        session.write(figure, as_plot_figure(found, figure))
    return found


def core_map(session: Session, request: MapRequest, figure: str | None) -> CoreMap:
    """Return the map of the cores, and draw the view that the request names."""
    found = session.ask(request)
    if figure is not None:
        picture: CoreMap | Rings = found
        if request.view == "rings":
            picture = session.ask(RingsRequest(request.piece))
        session.write(figure, as_map_figure(picture, figure))
    return found


def compare(session: Session, request: CompareRequest, figure: str | None) -> Versions:
    """Return a comparison of versions, and draw the max core over them."""
    comparison = session.ask(request)
    if figure is not None:
        session.write(figure, as_figure(max_core_curve(comparison), figure))
    return comparison


def critical(
    session: Session, request: PlanRequest, compare: bool, figure: str | None
) -> Plan | MethodComparison:
    """Return the plan, or with `compare` that of every method. The figure always compares them."""
    request = request.with_lists_read(session.analysis, session.job)
    if compare or figure is not None:
        comparison = session.ask(MethodComparisonRequest(request))
        if figure is not None:
            session.write(figure, as_figure(comparison_curves(comparison), figure))
        if compare:
            return comparison
    return session.ask(request)


def require_one_table(compare: bool, gains: bool) -> None:
    """Refuse both of the options that replace `harden`'s plan by another table."""
    if compare and gains:
        raise OptionError("give `compare` or `gains`, not both")


def harden(
    session: Session, request: HardenRequest, compare: bool, figure: str | None
) -> Hardening | AgainstRandom:
    """Return the plan, or with `compare` that beside random edges. The figure always has both."""
    if not compare and figure is None:
        return session.ask(request)
    comparison = session.ask(AgainstRandomRequest(request))
    if figure is not None:
        session.write(figure, as_figure(against_random_curves(comparison), figure))
    return comparison if compare else comparison.hardening


def whatif(session: Session, request: WhatIfRequest, save_graph: str | None) -> Trace:
    """Return the effect of some edits, and save the edited graph."""
    trace = session.ask(request)
    if save_graph is not None:
        edited = session.ask(SavedGraphRequest(trace.edits))
        session.write(save_graph, as_graph_file(edited, save_graph, session.raw_names))
    return trace


def spread(
    session: Session, request: SpreadRequest, save_seeds: str | None, figure: str | None
) -> Spread:
    """Return the outbreaks from each method's seeds, save those seeds, and draw the curves."""
    found = session.ask(request)
    if save_seeds is not None:
        session.write(save_seeds, as_csv(seed_table(found), session.raw_names))
    if figure is not None:
        session.write(figure, as_figure(spread_curves(found), figure))
    return found


def stability(session: Session, request: StabilityRequest, figure: str | None) -> NoisyCores:
    """Return the core numbers under noise, and draw the graph's resilience by noise level."""
    noisy = session.ask(request)
    if figure is not None:
        curve = session.ask(ResilienceRequest(request.noise))
        session.write(figure, as_figure(resilience_curves(curve, noisy), figure))
    return noisy


def resilience(
    session: Session, request: ResilienceRequest, figure: str | None
) -> list[Resilience]:
    """Return the graph's resilience by noise level, and draw it."""
    curve = session.ask(request)
    if figure is not None:
        session.write(figure, as_figure(resilience_curves(curve), figure))
    return curve
