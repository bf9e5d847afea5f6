"""The paper's figures.

Every curve is computed: the measured ones are not published, so only their landmarks are marked.
"""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pipelines.api.result import Result
from pipelines.figures.member import STEEL, STRUT, TIE, new_figure, plot_member
from pipelines.figures.truss import plot_truss, truss_legend
from pipelines.reproduction import curves, tables
from pipelines.reproduction.solid_view import plot_model, plot_node, plot_on_solid
from pipelines.reproduction.studies import sample


def _landmarks(ax: Axes) -> None:
    failures = [float(load) for load in tables.FAILURE_LOADS.values()]
    ax.axhspan(min(failures), max(failures), color="#000", alpha=0.07, lw=0)
    marks = {
        "strain 0.0001": tables.CRACKING_LOAD,
        "cracks seen": tables.VISIBLE_CRACKS,
        "MC2 fails": float(tables.FAILURE_LOADS["MC2"]),
    }
    for text, load in marks.items():
        ax.axhline(load, color=STEEL, lw=0.6, ls=":")
        ax.text(
            0.99,
            load - 1,
            f"measured: {text}, {load:g} kN",
            transform=ax.get_yaxis_transform(),
            ha="right",
            va="top",
            size=7.5,
            color=STEEL,
        )
    ax.text(
        0.99,
        max(failures) - 1,
        "measured: the six failures",
        transform=ax.get_yaxis_transform(),
        ha="right",
        va="top",
        size=7.5,
        color=STEEL,
    )
    ax.set(ylabel="load [kN]", ylim=(0, 122))
    ax.spines[["top", "right"]].set_visible(False)


def _load_strain(ax: Axes, found: curves.Columns) -> None:
    loads = found[curves.LOAD]
    ax.plot(found[curves.AT_THE_CRACK], loads, color=TIE, label="tension bars, a gauge at the crack")
    ax.plot(found[curves.TENSION], loads, color=TIE, lw=0.7, ls="-.", label=f"their mean over {curves.GAUGE:g} mm")
    ax.plot(found[curves.COMPRESSION], loads, color=STRUT, ls="--", label="compression bars, their mean")
    ax.axvline(0, color="k", lw=0.5)
    ax.plot([tables.YIELD_STRAIN * 1e3] * 2, [84, 122], color=STEEL, lw=0.6, ls=":")
    ax.text(tables.YIELD_STRAIN * 1e3, 120, " yield beyond 0.002", size=7.5, color=STEEL, va="top")
    _landmarks(ax)
    ax.set(xlabel="strain at the node [‰]", xlim=(-1.2, 5))
    ax.legend(frameon=False, loc="lower right", fontsize=8)


def figure7(run: Result, computed: curves.Columns) -> Figure:
    case, (found,) = run.case, run.load_cases
    assert found.solution is not None and found.stress is not None and found.strain is not None
    figure = Figure((12, 9.2), layout="constrained")
    (a, b), whole, close = figure.subplots(3, 2, height_ratios=(1.25, 0.72, 1.45))
    plot_model(a, case, found.solution.mesh).set_title(
        "(a) The model of specimen MC2, with its mesh, section and bearings"
    )
    _load_strain(b, computed)
    b.set_title("(b) Load against strain, by cracked nonlinear analysis")
    panels = (
        ("(c) Strain", found.solution.strain[:, 0] * 1e6, found.strain.typical_peak(0) * 1e6, "ε₁₁ [µε]"),
        ("(d) Stress", found.solution.stress[:, 0], found.stress.typical_peak(0), "σ₁₁ [MPa]"),
    )
    for above, below, (name, values, limit, label) in zip(whole, close, panels, strict=True):
        plot_on_solid(above, case, found, values, limit).set_title(
            f"{name} 1-1, elastic at 103 kN; lines follow the compression"
        )
        plot_node(below, case, found.solution, values, limit, label)
        below.set_title("Its node, on the front face. Strokes are the principal compression", size=9)
    return figure


def figure8(computed: curves.Columns) -> Figure:
    figure = Figure((11, 4), layout="constrained")
    a, b = figure.subplots(1, 2)
    _load_strain(a, computed)
    a.set_title("(a) Load against strain, by cracked nonlinear analysis")
    b.plot(computed[curves.DEFLECTION], computed[curves.LOAD], color="k", label="computed")
    _landmarks(b)
    b.set(xlabel=curves.DEFLECTION, xlim=(0, None), title="(b) Load against deflection")
    b.legend(frameon=False, loc="lower right", fontsize=8)
    return figure


def contact_figure(flanges: Mapping[tuple[str, str], curves.Columns]) -> Figure:
    """`flanges` are by connection and by kind of faces."""
    figure = Figure((11, 6.2), layout="constrained")
    grid = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=(2, 1))
    for (pressure, gap), series, connection in zip(grid.T, ("MC", "MD"), ("through", "anchored"), strict=True):
        for faces, width in (("contact", 1.8), ("bonded", 0.8)):
            own = flanges[connection, faces]
            for column, colour, style in ((curves.TOP, STRUT, "--"), (curves.BOTTOM, TIE, "-")):
                label = f"{column.removesuffix(' [MPa]')}, {faces}"
                pressure.plot(own[curves.ACROSS], own[column], color=colour, lw=width, ls=style, label=label)
        gap.plot(*(flanges[connection, "contact"][column] for column in (curves.ACROSS, curves.GAP)), color="k")
        pressure.axhline(0, color="k", lw=0.5)
        pressure.set_title(f"{series}: {connection}, at 103 kN")
        gap.set(xlabel="z, from the middle of the beam to its side [mm]", ylim=(0, None))
        for ax in (pressure, gap):
            ax.spines[["top", "right"]].set_visible(False)
    grid[1, 0].autoscale(axis="y")
    grid[0, 0].set_ylabel("pressure 3 mm under the flange [MPa]")
    grid[1, 0].set_ylabel("gap over the top\nflange [mm]")
    grid[0, 0].legend(frameon=False)
    return figure


def figure14(run: Result) -> Figure:
    """The paper's truss for the D-region, with 45° diagonals and a lever arm of d, under the derived one."""
    case, verdict = run.case, run.load_cases[0].verdict
    assert verdict is not None
    figure, (paper, both) = new_figure(case, 2)
    x, d, low = case.sections[0].at[0], tables.DEPTH, 400 - tables.DEPTH
    nodes = {"1": (x - d, 400), "2": (x, 400), "3": (x + d, 400), "4": (x - d, low), "5": (x + d, low)}
    members = {"P1": "12", "P2": "23", "P3": "24", "P4": "25", "T1": "14", "T2": "35", "T3": "45"}
    for name, ends in members.items():
        line, tie = np.array([nodes[end] for end in ends]), name[0] == "T"
        paper.plot(*line.T, color=TIE if tie else STRUT, ls="-" if tie else (0, (3.5, 1.3)), lw=2, zorder=5)
        both.plot(*line.T, color="#bbb", lw=5, solid_capstyle="round", zorder=2)
        text = f"{name}  {'' if tie else '−'}{tables.PRINTED_MODEL.printed_forces[name] / 1e3:.2f}"
        angle = (np.degrees(np.arctan2(*(line[1] - line[0])[::-1])) + 89) % 180 - 89
        paper.text(
            line[:, 0].mean(),
            line[:, 1].mean(),
            text,
            color=TIE if tie else STRUT,
            size=7,
            ha="center",
            va="center",
            rotation=angle,
            bbox={"facecolor": "white", "lw": 0, "pad": 1},
            zorder=6,
        )
    for name, at in nodes.items():
        paper.text(
            *at,
            name,
            size=7,
            ha="center",
            va="center",
            bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "lw": 0.7},
            zorder=7,
        )
    plot_member(paper, case, None).set_title("The paper's truss (its Figures 14 and 15), forces as printed [kN]")
    plot_truss(plot_member(both, case, "default"), case, verdict.truss).set_title("The derived truss over it [kN]")
    truss_legend(both, extra=[Line2D([], [], color="#bbb", lw=5, label="the paper's truss")])
    return figure


def connections_figure(results: list[Result]) -> Figure:
    """Vertical stress on a cut across the beam, through the flanges and beside the web."""
    figure = Figure((8, 4.6), layout="constrained")
    axes = figure.subplots(1, len(results), sharey=True)
    for ax, result, series in zip(axes, results, ("MC", "MD"), strict=True):
        case, solution = result.case, result.load_cases[0].solution
        assert solution is not None
        section, half = case.sections[0], case.shape.thickness / 2
        z, y = np.meshgrid(np.linspace(-half + 0.5, half - 0.5, 84), np.linspace(0.5, 399.5, 134))
        stress = sample(
            solution,
            solution.stress[:, 1],
            np.column_stack([np.full(z.size, section.at[0] + section.bf / 4), y.ravel(), z.ravel()]),
        )
        filled = ax.contourf(z, y, stress.reshape(z.shape), np.linspace(-12, 12, 25), cmap="RdBu_r", extend="both")
        for way in (-1, 1):
            span, top = way * np.array([half - (section.embedment or half), half + section.h]), section.at[1]
            ax.fill_between(span, top - section.h, top, facecolor="none", edgecolor=STEEL, lw=0.5, ls="--")
            for level in (top, top - section.h + section.tf):
                ax.fill_between(span, level - section.tf, level, color=STEEL)
        ax.plot([-half, half, half, -half, -half], [0, 0, 400, 400, 0], "k", lw=0.8)
        ax.set(
            aspect="equal", xlabel="z [mm]", title=f"{series}: {case.tables.sections[0].connection}", ylim=(-10, 410)
        )
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_ylabel("y [mm]")
    figure.colorbar(filled, ax=axes, label="σ₂₂ [MPa] at 103 kN", shrink=0.7, ticks=np.arange(-12, 13, 4))
    return figure
