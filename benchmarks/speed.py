"""Whole processes, side by side in one run.

    python benchmarks/speed.py [PART ...]

The parts are solid, contact, large, scaling, startup, workbook, growth, search, cage, sweep, verify and editor. Each
prints a table, and all run by default. It needs the `strutline` command, CalculiX (`ccx`) and Chromium. `large` takes
ten minutes or more, nearly all of it CalculiX's.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pipelines
from pipelines.output.toml_files import as_toml

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.editor_session import Editor, chromium
from benchmarks.random_caps import random_cap
from benchmarks.specimens import BEAM, beam_case
from benchmarks.verification import read_displacements

# Mesh sizes of the hybrid node, for about these numbers of unknowns.
MESH = {100_000: 40.5, 200_000: 31.0, 500_000: 22.0, 1_000_000: 17.0}
TEXTBOOK = """
import sys, numpy as np, pipelines, fem, skfem
from skfem.models.elasticity import linear_elasticity
case = pipelines.read_case(sys.argv[1])
mesh = fem.make_mesh(case.model)
used, corners = np.unique(mesh.corners, return_inverse=True)
linear = skfem.MeshTet(mesh.points[used].T.copy(), corners.reshape(-1, 4).T.copy())
element = skfem.ElementVector(skfem.ElementTetP2())
parts = [skfem.Basis(linear, element, intorder=2, elements=np.flatnonzero(mesh.material == k)) for k in (0, 1)]
matrix = sum(linear_elasticity(*m.lame(3)).assemble(basis) for m, basis in zip(case.model.materials, parts))
held = parts[0].get_dofs(lambda x: (x[1] == 0) & (np.abs(np.abs(x[0] - 1100) - 900) < 50))
skfem.solve(*skfem.condense(matrix, np.ones(matrix.shape[0]), D=held))
"""
TIMED_CAGE = """
import pathlib, sys, time
from pipelines.cli import main
from pipelines.commands import run
from pipelines.output import files
from stm.design import code_criteria
spent = {}
def timed(module, name):
    step = getattr(module, name)
    def wrapped(*arguments, **options):
        start = time.perf_counter()
        found = step(*arguments, **options)
        spent[name] = spent.get(name, 0) + time.perf_counter() - start
        return found
    setattr(module, name, wrapped)
import pipelines.output.dxf  # truss.dxf needs ezdxf in any case
timed(code_criteria, "lay_out"), timed(run, "design_bars"), timed(files, "_write_cage")
main(["run", sys.argv[1], "--no-figures", "--out", "out"])
pathlib.Path("seconds").write_text(f"{spent.pop('lay_out')} {sum(spent.values())}")
"""


WATCH = """([selector, attribute]) => {
  const read = () => document.querySelector(selector)?.getAttribute(attribute);
  const before = read();
  window.waited = new Promise((done, fail) => {
    setTimeout(() => fail(new Error(`${selector} did not change`)), 30000);
    const start = ({ timeStamp }) => {
      const isNew = () => read() && read() !== before;
      const look = () => (isNew() ? done(performance.now() - timeStamp) : requestAnimationFrame(look));
      look();
    };
    for (const kind of ["pointermove", "keydown"]) addEventListener(kind, start, { once: true, capture: true });
  });
}"""


def measure(*command, runs=1, threads=None):
    """The median of the wall time in seconds, and the peak memory in bytes."""
    environment, times = os.environ | ({"OMP_NUM_THREADS": str(threads)} if threads else {}), []
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        assert process.returncode in ((2,) if command[-1] == "bad.toml" else (0, 1)), command
    return float(np.median(times)), usage.ru_maxrss * 1024


def saved(data):
    Path("case.toml").write_text(as_toml(data), encoding="utf-8")
    return "case.toml"


def hybrid(mesh_size):
    return saved(pipelines.read_case("hybrid-node").with_values({"analysis.mesh_size": mesh_size}).data)


def analyze(case, *more, runs=1):
    seconds, memory = measure("strutline", "analyze", case, "--no-figures", "--out", "out", *more, runs=runs)
    return seconds, memory, json.loads(Path("out/result.json").read_text())["analysis"]["dofs"]


def against_calculix(size):
    import meshio

    seconds, memory, unknowns = analyze(hybrid(size), runs=3)
    analyze("case.toml", "--inp")
    ours, deck = meshio.read("out/field.vtu").point_data["U"][: unknowns // 3], Path("out/model.inp").read_text()
    print(f"| Strutline | {unknowns:,} | {seconds:.1f} s | {memory / 1e9:.2f} GB | | |", flush=True)
    for name, card in (("direct", "*STATIC"), ("iterative", "*STATIC, SOLVER=ITERATIVE CHOLESKY")):
        Path("deck.inp").write_text(deck.replace("*STATIC", card))
        theirs, used = measure("ccx", "deck", threads=2)
        u = read_displacements(Path("deck.dat"), len(ours), 3)[0]
        error = np.abs(u - ours).max() / np.abs(u).max()
        print(
            f"| CalculiX, {name} | {unknowns:,} | {theirs:.1f} s | {used / 1e9:.2f} GB | {theirs / seconds:.1f} | "
            f"{error:.0e} |",
            flush=True,
        )


def solid():
    print("| solver | unknowns | time | memory | time over Strutline's | difference in U |")
    seconds, memory, unknowns = analyze(hybrid(55), runs=3)
    theirs, used = measure(sys.executable, "-c", TEXTBOOK, "case.toml")
    print(f"| Strutline | {unknowns:,} | {seconds:.1f} s | {memory / 1e9:.2f} GB | | |")
    print(
        f"| scikit-fem's vector form and `spsolve` | {unknowns:,} | {theirs:.1f} s | {used / 1e9:.2f} GB | "
        f"{theirs / seconds:.1f} | |"
    )
    against_calculix(MESH[200_000])


def contact():
    print("| `analyze --no-figures` | bonded | with contact | ratio |")
    for name, values in {
        "through": {},
        "anchored": {"sections[0].connection": "anchored"},
        "through, lifted by its section": {"sections[0].force": [0, 50]},
        "in the plane": {"analysis.dimension": 2},
    }.items():
        case = pipelines.read_case("hybrid-node").with_values(values)
        bonded, loose = (
            analyze(saved(case.with_values({"sections[0].contact": on}).data), runs=3)[0] for on in (False, True)
        )
        print(f"| {name} | {bonded:.1f} s | {loose:.1f} s | {loose / bonded:.1f} |", flush=True)


def large():
    against_calculix(MESH[500_000])


def scaling():
    print("| unknowns | time | µs each | kB each |")
    for size in MESH.values():
        seconds, memory, unknowns = analyze(hybrid(size))
        print(
            f"| {unknowns:,} | {seconds:.1f} s | {seconds / unknowns * 1e6:.1f} | {memory / unknowns / 1e3:.1f} |",
            flush=True,
        )


def startup():
    print("| command | time | over `import gmsh, skfem, scipy.optimize` | memory |")
    Path("bad.toml").write_text(as_toml(pipelines.read_case("deep-beam").data).replace("[2000, 2000]", "[2000, 2500]"))
    lintel = {
        "geometry.openings": [[[1100, 1100], [2900, 1100], [2900, 1760], [1100, 1760]]],
        "loads[0].force": [0, -200],
    }
    Path("thin-lintel.toml").write_text(as_toml(pipelines.read_case("deep-beam").with_values(lintel).data))
    bent = {key: table for key, table in pipelines.read_case("straddle-bent").data.items() if key != "cuts"}
    bent["geometry"] = bent["geometry"] | {"outline": [[x, min(y, 4 * y)] for x, y in bent["geometry"]["outline"]]}
    bent["supports"] = [{"at": [x, -20], "width": 5, "fix": "clamped"} for x in (2.5, 45)]
    Path("bent-with-columns.toml").write_text(as_toml(bent))
    Path("nine-piles.toml").write_text(as_toml(random_cap(15)))
    for arguments in (
        "--help",
        "run bad.toml",
        "run deep-beam --no-figures",
        "run wall-with-opening --no-figures",
        "run hybrid-node",
        "run thin-lintel.toml",
        "run straddle-bent --no-figures",
        "run bent-with-columns.toml --no-figures",
        "run five-column-cap --no-figures",
        "run four-piles --no-figures",
        "run nine-piles.toml --no-figures",
    ):
        commands = [("strutline", *arguments.split()), (sys.executable, "-c", "import gmsh, skfem, scipy.optimize")]
        (ours, base), (memory, _) = np.transpose([[measure(*command)[:2] for command in commands] for _ in range(5)])
        times = f"{np.median(ours):.2f} s | {np.median(ours / base):.2f}"
        print(f"| `{arguments}` | {times} | {memory.max() / 1e9:.2f} GB |", flush=True)


def workbook():
    """`mesh` reads the case and does little else."""
    import openpyxl

    book, random = openpyxl.Workbook(write_only=True), np.random.default_rng(0)
    sheet = book.create_sheet("Element Forces - Frames")
    sheet.append(["TABLE:  Element Forces - Frames"])
    sheet.append(
        ["Frame", "Station", "OutputCase", "CaseType", "StepType", "P", "V2", "V3", "T", "M2", "M3", "FrameElem"]
    )
    sheet.append(["Text", "m", "Text", "Text", "Text", "KN", "KN", "KN", "KN-m", "KN-m", "KN-m", "Text"])
    for row, forces in enumerate((random.normal(size=(100_000, 6)) * [500, 50, 0.1, 0.1, 0.1, 50]).round(4).tolist()):
        sheet.append([str(row // 50), row % 5, f"U{row // 5 % 10}", "Combination", None, *forces, f"{row // 50}-1"])
    book.save("forces.xlsx")
    cut = {"at": [2000, 2000], "width": 500, "csv": "forces.xlsx", "where": {"Frame": 1500, "Station": 0}}
    cut["columns"] = {"Fx": "V2", "Fy": "P", "M": "M3"}
    case = saved(pipelines.read_case("deep-beam").data | {"loads": [], "cuts": [cut]})
    commands = [("strutline", "mesh", case), (sys.executable, "-c", "import gmsh, skfem, scipy.optimize")]
    (ours, base), (memory, _) = np.transpose([[measure(*command) for command in commands] for _ in range(5)])
    print(f"`mesh`, on a workbook of 100,000 rows: {np.median(ours):.2f} s, {memory.max() / 1e9:.2f} GB")
    print(f"over `import gmsh, skfem, scipy.optimize`: {np.median(ours / base):.2f}")


def growth():
    """Ten times the outline points, the openings and the load cases."""
    print("| `run --no-figures` | usual | ten times | ratio |")
    wall = pipelines.read_case("deep-beam").with_values({"loads[0].force": [0, -600]}).data

    def arched(points):
        angles = np.linspace(np.pi, 0, points)
        soffit = np.column_stack([2000 + 1200 * np.cos(angles), 500 * np.sin(angles)]).round(3).tolist()
        return wall | {
            "geometry": wall["geometry"] | {"outline": [[0, 0], *soffit, [4000, 0], [4000, 2000], [0, 2000]]}
        }

    def pierced(count):
        places = [[x, y] for y in (450, 1550) for x in np.linspace(400, 3600, count // 2).round().tolist()]
        return wall | {
            "geometry": wall["geometry"]
            | {"openings": [(np.add(p, [[0, 0], [70, 0], [70, 70], [0, 70]])).tolist() for p in places]}
        }

    def loaded(count):
        return wall | {
            "loads": [
                wall["loads"][0] | {"at": [x, 2000], "case": f"at {x:g}"}
                for x in np.linspace(1200, 2700, count).round().tolist()
            ]
        }

    for name, make, usual in (("outline points", arched, 30), ("openings", pierced, 2), ("load cases", loaded, 2)):
        few, many = (measure("strutline", "run", saved(make(n)), "--no-figures")[0] for n in (usual, 10 * usual))
        print(f"| {usual} and {10 * usual} {name} | {few:.1f} s | {many:.1f} s | {many / few:.1f} |", flush=True)


def search():
    """Members that take the search long, and ten times the combinations."""
    print("| `run --no-figures` | time | over `import gmsh, skfem, scipy.optimize` | memory |")
    beam = pipelines.read_case("deep-beam").data
    beam["loads"] = [
        {"at": [1300, 2000], "width": 400, "force": [0, -450], "case": "D"},
        {"at": [2700, 2000], "width": 400, "force": [0, -300], "case": "L"},
        {"at": [0, 1650], "width": 300, "force": [90, 0], "case": "W"},
    ]
    factors = np.random.default_rng(0).uniform([0.9, 0, -1], [1.4, 1.6, 1], (200, 3)).round(2).tolist()
    rows = [{"name": f"U{k}", "factors": dict(zip("DLW", row, strict=True))} for k, row in enumerate(factors)]
    members = {f"{count} combinations": beam | {"combinations": rows[:count]} for count in (20, 200)}
    members["a wall that is too thin"] = (
        pipelines.read_case("wall-with-opening").with_values({"geometry.thickness": 200}).data
    )
    for name, data in members.items():
        seconds, memory = measure("strutline", "run", saved(data), "--no-figures", "--out", name)
        base = measure(sys.executable, "-c", "import gmsh, skfem, scipy.optimize", runs=5)[0]
        print(f"| {name} | {seconds:.1f} s | {seconds / base:.1f} | {memory / 1e9:.2f} GB |", flush=True)


def cage():
    """The share of `run --no-figures` that goes on detailing and on the cage's files; and ten times the pieces."""
    print("| `run --no-figures` | pieces | the rest | the cage | ratio | with the locator's trials of bars |")
    for name in ("deep-beam", "wall-with-opening", "hybrid-node", "hammerhead-us", "straddle-bent", "five-column-cap"):
        rest, own, trials, pieces = timed_cage(name)
        ratios = f"{own / rest:.2f} | {(own + trials) / (rest - trials):.2f}"
        print(f"| {name} | {pieces} | {rest:.1f} s | {own:.2f} s | {ratios} |", flush=True)
    wall, rows = pipelines.read_case("uniform-load").data, []
    for size in (1, 10):
        length = 5000 * size + 8000 * (size > 1)
        supports = [{"at": [x, 0], "width": 400, "fix": fix} for x, fix in ((250, "xy"), (4750, "y"))]
        outline = [[0, 0], [length, 0], [length, 3000], [0, 3000]]
        rows.append(
            timed_cage(saved(wall | {"geometry": wall["geometry"] | {"outline": outline}, "supports": supports}))
        )
    (_, few, _, small), (_, many, _, large) = rows
    print(f"| walls of {small} and {large} | {large / small:.1f} | {few:.2f} s | {many:.2f} s | {many / few:.1f} |")


def timed_cage(case):
    rows = []
    for _ in range(5):
        whole, _ = measure(sys.executable, "-c", TIMED_CAGE, case)
        trials, own = map(float, Path("seconds").read_text().split())
        rows.append((whole - own, own, trials))
    return *np.median(rows, axis=0), len(json.loads(Path("out/cage.json").read_text())["bars"])


def sweep():
    loads = ",".join(str(-1000 - 20 * k) for k in range(32))
    one, two = (
        measure(
            "strutline",
            "sweep",
            "wall-with-opening",
            "--set",
            f"loads[0].force[1]={loads}",
            "--workers",
            str(n),
            "--out",
            f"sweep{n}",
        )[0]
        for n in (1, 2)
    )
    print(f"| sweep of 32 walls, one process and two | {one:.1f} s | {two:.1f} s | {one / two:.2f} |")


def verify():
    """A made-up beam, typical of laboratory tests."""
    case = saved(
        beam_case(dict(zip(BEAM, (600, 530, 200, 800, 35, 0.02, 450, 0.004, 400, 0, 0, 150, 150, 350), strict=True)))
    )
    elastic, cracked = (
        measure("strutline", *command.split(), case, "--no-figures", runs=3)[0]
        for command in ("run", "verify --nominal")
    )
    print(
        f"| a deep beam, `run` and `verify --nominal` | {elastic:.1f} s | {cracked:.1f} s | {cracked / elastic:.1f} |"
    )


def editor():
    """In the page, from the user's action to the frame that shows its result. Each is the median of five, or more."""
    print("| in the editor | time | over `import gmsh, skfem, scipy.optimize` |")

    def report(what, times):
        base = measure(sys.executable, "-c", "import gmsh, skfem, scipy.optimize", runs=5)[0]
        print(f"| {what} | {np.median(times):.3f} s | {np.median(times) / base:.2f} |", flush=True)

    with chromium(shutil.which("chromium")) as visit:
        for name, node in (("wall-with-opening", "N4"), ("five-column-cap", "N14"), ("four-piles", "N8")):
            with Editor(tempfile.mkdtemp(dir="."), name) as server:
                page = visit(server.address)
                page.verdict()
                moves, drops = dragged(page, node)
                report(f"{name}: a dragged node, with its forces and the checks of its concrete", moves)
                report(f"{name}: let go, with its new cage and every check", drops)
                if name == "wall-with-opening":
                    page.press_button("Automatic truss")
                    page.tab("Shape")
                    report("that wall with another opening: its field", widened(page, 2050, page.verdict))
                    report("the same, a second into the last search", widened(page, 2020, lambda: time.sleep(1)))
                    page.verdict()
                page.close()


def timed(page, action, selector, attribute):
    page.evaluate(WATCH, [selector, attribute])
    action()
    return page.evaluate("window.waited") / 1000


def dragged(page, node):
    view, moves, drops = page.locator("#view-1").count(), [], []
    circle = f'#view-{view} [data-subject="{node}"] .core'
    if view:
        page.press_button("Along x")
    for way in (1, -1, 1, -1, 1):
        page.pixel((0, 0))
        box = page.locator(circle).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.keyboard.down("Alt")  # no snap, so that each move is to another place
        page.mouse.move(x, y)
        page.mouse.down()
        for step in (9, 7, 5):
            place = (x, y - way * step) if view else (x + way * step, y + way * step / 3)
            moves.append(timed(page, lambda place=place: page.mouse.move(*place), circle, "cy"))
        start = time.perf_counter()
        page.mouse.up()
        page.keyboard.up("Alt")
        page.wait_for_selector(".job")
        assert "checks" in page.verdict()
        drops.append(time.perf_counter() - start)
    return moves, drops


def widened(page, first, wait):
    times = []
    for x in range(first, first + 250, 50):
        wait()
        page.field("geometry.openings[0][1][0]").fill(str(x))
        times.append(timed(page, lambda: page.keyboard.press("Tab"), "[data-layer=Field] image", "href"))
    return times


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (solid, contact, large, scaling, startup, workbook, growth, search, cage, sweep, verify, editor)
    }
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()}\n{__doc__}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or parts:
            parts[name]()
