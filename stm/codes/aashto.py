"""AASHTO LRFD, 8th edition on, article 5.8.2, in SI units. A plate spans the whole thickness, so m is 1."""

import math
from dataclasses import dataclass

from stm.codes.provision import Bond, End, Face, NodeType, Rule, Strut, Web

KSI = 6.894757
PHI_CONCRETE, PHI_TIE = 0.70, 0.90  # 5.5.4.2
CRACK_CONTROL = 0.003  # 5.8.2.6, each way
MOST_FY = 75 * KSI  # 5.8.2.1


def modulus(fc: float) -> float:
    """Equation C5.4.2.4-1, for normal-weight concrete."""
    return 2500 * (fc / KSI) ** 0.33 * KSI


def tie_stress(fy: float, phi: float = PHI_TIE) -> Rule:
    """5.8.2.4.1."""
    return Rule(phi * fy, "5.8.2.4.1", "{φ} · {fy}", {"φ": phi, "fy": fy})


def efficiency(fc: float, node: NodeType, face: Face, web: Web) -> float:
    """ν of Table 5.8.2.5.3a-1."""
    if min(web.x, web.y) < CRACK_CONTROL * (1 - 1e-9):
        return 0.45
    if face == "strut" or node == "CTT":
        return min(max(0.85 - fc / (20 * KSI), 0.45), 0.65)
    return 0.85 if node == "CCC" else 0.70


def face_stress(fc: float, nu: float, phi: float = PHI_CONCRETE) -> Rule:
    """5.8.2.5.3a."""
    return Rule(phi * nu * fc, "5.8.2.5.3a", "{φ} · {ν} · {f'c}", {"φ": phi, "ν": nu, "f'c": fc})


def straight_length(bond: Bond) -> Rule:
    """5.10.8.2.1 with ktr = 0. The code's 2.4 is for ksi."""
    db, factor = bond.diameter, 2.4 / math.sqrt(KSI)
    modifier = (1.3 if bond.top else 1.0) * min(max(db / min(bond.cover + db / 2, bond.spacing / 2), 0.4), 1.0)
    terms = {"db": db, "fy": bond.fy, "√f'c": math.sqrt(min(bond.fc, 15 * KSI)), "λrl·λrc": modifier}
    formula = f"{factor:.3f} · {{db}} · {{fy}} · {{λrl·λrc}} / {{√f'c}}"
    return Rule(factor * db * bond.fy * modifier / terms["√f'c"], "5.10.8.2.1", formula, terms)


def hook_length(bond: Bond) -> Rule:
    """5.10.8.2.4, with no credit for cover or confining ties. The code's 38/60 is for ksi."""
    factor = 38 / 60 / math.sqrt(KSI)
    terms = {"db": bond.diameter, "fy": bond.fy, "√f'c": math.sqrt(min(bond.fc, 15 * KSI))}
    return Rule(
        factor * bond.diameter * bond.fy / terms["√f'c"],
        "5.10.8.2.4",
        f"{factor:.3f} · {{db}} · {{fy}} / {{√f'c}}",
        terms,
    )


def clear_spacing(diameter: float, aggregate: float) -> Rule:
    """5.10.3.1.1."""
    terms = {"db": diameter, "dagg": aggregate, "least": 38.1}
    return Rule(
        max(1.5 * diameter, 1.5 * aggregate, 38.1), "5.10.3.1.1", "max(1.5 · {db}, 1.5 · {dagg}, {least})", terms
    )


@dataclass(frozen=True)
class Aashto:
    """AASHTO LRFD. It limits node faces only, so a strut is held to the stress of its face."""

    nominal: bool = False
    name: str = "AASHTO LRFD"
    demands_crack_control = False
    tie_anchorage_clause = "5.8.2.4.2"

    @property
    def phi(self) -> float:
        return 1.0 if self.nominal else PHI_CONCRETE

    def modulus(self, fc: float) -> float:
        return modulus(fc)

    def concrete_strength(self, fc: float) -> float:
        return self.phi * fc

    def tie(self, fy: float) -> Rule:
        return tie_stress(fy, 1.0) if self.nominal else tie_stress(min(fy, MOST_FY))

    def strut(self, fc: float, strut: Strut, web: Web) -> Rule:
        """A strut along a face is the back face of its nodes, carried on."""
        return face_stress(fc, efficiency(fc, "CCC", "back" if strut.kind == "prismatic" else "strut", web), self.phi)

    def face(self, fc: float, node: NodeType, face: Face, web: Web) -> Rule | None:
        """By 5.8.2.5.3b, the bond of a developed tie does not load the back face."""
        return None if face == "tie" else face_stress(fc, efficiency(fc, node, face, web), self.phi)

    def crack_control(self, fc: float, strut: Strut, web: Web) -> tuple[Rule, Rule]:
        given = Rule(min(web.x, web.y), "5.8.2.6", "min({ρx}, {ρy})", {"ρx": web.x, "ρy": web.y})
        return self.least_web(strut.thickness), given

    def least_angle(self) -> Rule | None:
        return Rule(25.0, "5.8.2.2", "25°")

    def shear_limit(self, fc: float) -> Rule | None:
        return None

    def least_web(self, thickness: float) -> Rule:
        return Rule(CRACK_CONTROL, "5.8.2.6", "0.003")

    def web_spacing(self, depth: float, thickness: float) -> Rule:
        return Rule(min(depth / 4, 304.8), "5.8.2.6", "min({d} / 4, {most})", {"d": depth, "most": 304.8})

    def development(self, bond: Bond, end: End) -> tuple[Rule, float] | None:
        if end == "straight":
            return straight_length(bond), 304.8
        return (hook_length(bond), max(8 * bond.diameter, 152.4)) if end == "hook" else None

    def clear_spacing(self, diameter: float, aggregate: float) -> Rule:
        return clear_spacing(diameter, aggregate)

    def out_of_range(self, fc: float, fy: float) -> list[str]:
        used = "It is used as given." if self.nominal else "Ties use 75 ksi."
        limits = [
            (
                not 2.4 * KSI <= fc <= 15 * KSI,
                f"5.4.2.1 and 5.8.2.1 cover f'c from 2.4 to 15 ksi, and f'c is {fc / KSI:.3g} ksi.",
            ),
            (fy > MOST_FY * 1.001, f"5.8.2.1 covers fy up to 75 ksi, and fy is {fy / KSI:.3g} ksi. {used}"),
        ]
        return [f"{self.name} {text}" for passed, text in limits if passed]
