"""ACI 318-14 in SI units, for normal-weight concrete and uncoated bars. Chapter 23 is the strut-and-tie method."""

import math
from dataclasses import dataclass

from stm.codes.provision import Bond, End, Face, NodeType, Rule, Strut, Web

PHI = 0.75  # 21.2.1, for struts, ties, nodal zones and bearings
BETA_N = {"CCC": 1.0, "CCT": 0.8, "CTT": 0.6}  # Table 23.9.2
CRACK_CONTROL = 0.003  # 23.5.3
CRACK_CONTROL_FC = 40.0  # the strongest concrete for which 23.5.3 holds
ROOT_FC = 8.3  # 25.4.1.4: the most √f'c in a development length
MOST_FY = 550.0  # Table 20.2.2.4a


def modulus(fc: float) -> float:
    """19.2.2.1."""
    return 4700 * math.sqrt(fc)


def tie_stress(fy: float, phi: float = PHI) -> Rule:
    """23.7.2."""
    return Rule(phi * fy, "23.7.2", "{φ} · {fy}", {"φ": phi, "fy": fy})


def strut_stress(fc: float, beta: float, phi: float = PHI) -> Rule:
    """23.4.1 with 23.4.3."""
    return Rule(phi * 0.85 * beta * fc, "23.4.1", "{φ} · 0.85 · {βs} · {f'c}", {"φ": phi, "βs": beta, "f'c": fc})


def node_stress(fc: float, node: NodeType, phi: float = PHI) -> Rule:
    """23.9.1 with 23.9.2."""
    beta = BETA_N[node]
    return Rule(phi * 0.85 * beta * fc, "23.9.1", "{φ} · 0.85 · {βn} · {f'c}", {"φ": phi, "βn": beta, "f'c": fc})


def crossing_steel(slope: float, web: Web) -> Rule:
    """Σ ρ sin α of 23.5.3. By 23.5.4, steel in one direction alone counts only at 40° or more to the strut."""
    sines = [abs(math.sin(slope)), abs(math.cos(slope))]
    if not (web.x and web.y):
        sines = [s if s >= math.sin(math.radians(40)) else 0.0 for s in sines]
    terms = {"ρx": web.x, "sin αx": sines[0], "ρy": web.y, "sin αy": sines[1]}
    return Rule(web.x * sines[0] + web.y * sines[1], "23.5.3", "{ρx} · {sin αx} + {ρy} · {sin αy}", terms)


def strut_coefficient(fc: float, strut: Strut, web: Web) -> float:
    """βs of Table 23.4.3. Where 23.5.3 is used, concrete stronger than it allows counts as only that strong."""
    if strut.kind != "bottle-shaped":
        return 1.0 if strut.kind == "prismatic" else 0.4
    if crossing_steel(strut.slope, web).value >= CRACK_CONTROL * (1 - 1e-9):
        return max(0.75 * min(CRACK_CONTROL_FC / fc, 1.0), 0.6)
    return 0.6


def deep_beam_shear(fc: float, phi: float = PHI) -> Rule:
    """9.9.2.1."""
    return Rule(phi * 0.83 * math.sqrt(fc), "9.9.2.1", "{φ} · 0.83 · {√f'c}", {"φ": phi, "√f'c": math.sqrt(fc)})


def straight_length(bond: Bond, grade: float = 1.0) -> Rule:
    """25.4.2.3 with Ktr = 0. `grade` is the later edition's ψg."""
    root, db = min(math.sqrt(bond.fc), ROOT_FC), bond.diameter
    psi = (1.3 if bond.top else 1.0) * (0.8 if db <= 19.1 else 1.0) * grade
    confinement = min(min(bond.cover + db / 2, bond.spacing / 2) / db, 2.5)
    terms = {"fy": bond.fy, "ψ": psi, "db": db, "√f'c": root, "cb/db": confinement}
    return Rule(
        bond.fy * psi * db / (1.1 * root * confinement),
        "25.4.2.3",
        "{fy} · {ψ} · {db} / (1.1 · {√f'c} · {cb/db})",
        terms,
    )


def hook_length(bond: Bond) -> Rule:
    """25.4.3.1, with no credit for cover or confining ties."""
    terms = {"fy": bond.fy, "db": bond.diameter, "√f'c": min(math.sqrt(bond.fc), ROOT_FC)}
    return Rule(0.24 * bond.fy * bond.diameter / terms["√f'c"], "25.4.3.1", "0.24 · {fy} · {db} / {√f'c}", terms)


def head_length(bond: Bond) -> Rule | None:
    """25.4.4.2, within the conditions of 25.4.4.1."""
    db = bond.diameter
    if bond.fy > 420 or db > 36 or bond.cover < 2 * db or bond.spacing < 5 * db:
        return None
    terms = {"fy": bond.fy, "db": db, "√f'c": math.sqrt(min(bond.fc, 40.0))}
    return Rule(0.19 * bond.fy * db / terms["√f'c"], "25.4.4.2", "0.19 · {fy} · {db} / {√f'c}", terms)


def clear_spacing(diameter: float, aggregate: float) -> Rule:
    """25.2.1."""
    terms = {"least": 25.0, "db": diameter, "dagg": aggregate}
    return Rule(max(25.0, diameter, 4 / 3 * aggregate), "25.2.1", "max({least}, {db}, 4/3 · {dagg})", terms)


@dataclass(frozen=True)
class Aci318_14:
    """ACI 318-14."""

    nominal: bool = False
    name: str = "ACI 318-14"
    demands_crack_control = False
    tie_anchorage_clause = "23.8.3"

    @property
    def phi(self) -> float:
        return 1.0 if self.nominal else PHI

    def modulus(self, fc: float) -> float:
        return modulus(fc)

    def concrete_strength(self, fc: float) -> float:
        return self.phi * fc

    def tie(self, fy: float) -> Rule:
        return tie_stress(fy if self.nominal else min(fy, MOST_FY), self.phi)

    def strut(self, fc: float, strut: Strut, web: Web) -> Rule:
        return strut_stress(fc, strut_coefficient(fc, strut, web), self.phi)

    def face(self, fc: float, node: NodeType, face: Face, web: Web) -> Rule | None:
        return node_stress(fc, node, self.phi)

    def crack_control(self, fc: float, strut: Strut, web: Web) -> tuple[Rule, Rule]:
        return Rule(CRACK_CONTROL, "23.5.3", "0.003"), crossing_steel(strut.slope, web)

    def least_angle(self) -> Rule | None:
        return Rule(25.0, "23.2.7", "25°")

    def shear_limit(self, fc: float) -> Rule | None:
        return deep_beam_shear(fc, self.phi)

    def least_web(self, thickness: float) -> Rule:
        return Rule(0.0025, "9.9.3.1", "0.0025")

    def web_spacing(self, depth: float, thickness: float) -> Rule:
        return Rule(min(depth / 5, 300.0), "9.9.4.3", "min({d} / 5, {most})", {"d": depth, "most": 300.0})

    def development(self, bond: Bond, end: End) -> tuple[Rule, float] | None:
        if end == "straight":
            return straight_length(bond), 300.0
        rule = hook_length(bond) if end == "hook" else head_length(bond)
        return None if rule is None else (rule, max(8 * bond.diameter, 150.0))

    def clear_spacing(self, diameter: float, aggregate: float) -> Rule:
        return clear_spacing(diameter, aggregate)

    def out_of_range(self, fc: float, fy: float) -> list[str]:
        warnings = self._material_limits(fc, fy)
        if fc > CRACK_CONTROL_FC:
            warnings.append(
                f"{self.name} 23.5.3 holds for f'c up to 40 MPa, and f'c is {fc:.4g} MPa. A bottle-shaped strut gets "
                "βs = 0.75 on 40 MPa or 0.60 on its real strength, whichever is more."
            )
        return warnings

    def _material_limits(self, fc: float, fy: float) -> list[str]:
        used = "It is used as given." if self.nominal else "Ties use 550 MPa."
        limits = [
            (fc < 17, f"19.2.1.1 asks for f'c of at least 17 MPa, and f'c is {fc:.4g} MPa."),
            (fc > ROOT_FC**2, "25.4.1.4 limits √f'c to 8.3 MPa; development lengths use that."),
            (fy > MOST_FY, f"20.2.2.4 limits fy to 550 MPa here, and fy is {fy:.4g} MPa. {used}"),
        ]
        return [f"{self.name} {text}" for passed, text in limits if passed]
