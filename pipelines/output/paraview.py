"""One load case's files for ParaView."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fem.formats.vtk_xml import write_blocks, write_lines, write_tubes
from pipelines.results.case_result import AnyLoadCase
from stm.bars.pieces import Cage

SCRIPT = '''\
"""Sets up Figure 7's view: strain 1-1 and stress 1-1 on the member, cut through its middle.

In ParaView: paraview --script=figure7.py      To a picture: pvpython figure7.py picture.png
"""

import inspect
import sys
from pathlib import Path

from paraview import simple

here = Path(inspect.getfile(inspect.currentframe())).resolve().parent
field = simple.XMLUnstructuredGridReader(registrationName="field", FileName=[str(here / "field.vtu")])
field.UpdatePipeline()
x0, x1, y0, y1, z0, z1 = field.GetDataInformation().GetBounds()


def material(name, number):
    part = simple.Threshold(registrationName=name, Input=field)
    part.Scalars, part.LowerThreshold, part.UpperThreshold = ["CELLS", "material"], number, number
    return part


concrete, steel = material("concrete", 0), material("steel", 1)  # hide the steel with its eye in the pipeline
if z1 > z0:
    concrete = simple.Clip(registrationName="concrete, cut", Input=concrete)
    concrete.ClipType.Origin, concrete.ClipType.Normal = [0, 0, 0], [0, 0, 1]
lines = [simple.OpenDataFile(str(here / name)) for name in ("truss.vtp",) if (here / name).exists()]

layout = simple.CreateLayout("Figure 7")
layout.SplitVertical(0, 0.5)
for place, (array, title, limit) in enumerate({limits}, 1):
    view = simple.CreateView("RenderView")
    layout.AssignView(place, view)
    view.UseColorPaletteForBackground, view.Background, view.OrientationAxesVisibility = 0, [1, 1, 1], 0
    shown = simple.Show(concrete, view)
    simple.ColorBy(shown, ("POINTS", array))
    shown.Ambient, shown.Diffuse = 0.6, 0.4
    colours = simple.GetColorTransferFunction(array)
    colours.ApplyPreset("Cool to Warm", True)
    colours.AutomaticRescaleRangeMode = "Never"
    colours.RescaleTransferFunction(-limit, limit)
    shown.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.TitleColor, bar.LabelColor = title, "", [0, 0, 0], [0, 0, 0]
    bar.ScalarBarLength = 0.7
    for source, shade in ((steel, 0.45), *((line, 0.0) for line in lines)):
        plain = simple.Show(source, view)
        plain.ColorArrayName = ["POINTS", ""]
        plain.DiffuseColor, plain.AmbientColor, plain.LineWidth = [shade] * 3, [shade] * 3, 2
    middle, size, tilt = [(x0 + x1) / 2, (y0 + y1) / 2, 0], max(x1 - x0, y1 - y0), 0.3 * (z1 > z0)
    view.CameraFocalPoint, view.CameraViewUp, view.CameraParallelProjection = middle, [0, 1, 0], 1
    view.CameraPosition = [middle[0] + 3 * tilt * size, middle[1] + 2 * tilt * size, 3 * size]
    view.CameraParallelScale = max(0.6 * (y1 - y0), 0.2 * (x1 - x0))

if len(sys.argv) > 1 and sys.argv[1].endswith(".png"):
    layout.SetSize(1400, 900)
    simple.SaveScreenshot(sys.argv[1], layout)
'''


def write_bars(path: Path, cage: Cage) -> None:
    """`mark` is the row of the schedule, from 1."""
    rows = {mark: k for k, mark in enumerate(cage.by_mark, 1)}
    diameters = np.array([piece.size.diameter for piece in cage.pieces], np.float32)
    marks = np.array([rows[piece.mark] for piece in cage.pieces], np.int32)
    write_tubes(
        path, [piece.axis for piece in cage.pieces], (diameters / 2).tolist(), {"diameter": diameters, "mark": marks}
    )


def write_paraview(folder: Path, found: AnyLoadCase, shared: Sequence[str] = ()) -> None:
    """`shared` are the files that all load cases show."""
    files = []
    if found.stress is not None:
        from fem.formats.paraview import write_field, write_trajectories

        if found.solution is not None:
            write_field(folder / "field.vtu", found.solution)
            files.append("field.vtu")
        if found.solution is not None and found.strain is not None:
            limits = [
                ("E11", "strain 1-1", found.strain.typical_peak(0)),
                ("S11", "stress 1-1 [MPa]", found.stress.typical_peak(0)),
            ]
            (folder / "figure7.py").write_text(SCRIPT.replace("{limits}", repr(limits)), encoding="utf-8")
        write_trajectories(folder / "trajectories.vtp", found.trajectories)
        files.append("trajectories.vtp")
    if (verdict := found.verdict) is not None:
        truss = verdict.truss
        ratios = np.array([verdict.ratio_of(name) for name in truss.member_ids])
        write_lines(
            folder / "truss.vtp",
            list(truss.segments),
            {},
            {"force": truss.forces / 1000, "width": verdict.sizes.widths, "ratio": ratios},
        )
        files.append("truss.vtp")
    if found.verification is not None:
        from fem.formats.paraview_series import write_response

        write_response(folder, found.verification.response)
    if files:
        write_blocks(folder / "model.vtm", [*files, *shared])
