"""A meshed member of cracked concrete: its internal forces and its tangent stiffness at a given displacement."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from fem.bars import Links, embed_bars
from fem.cracked import laws
from fem.cracked.laws import Strengths
from fem.element import curved_gradients, quadrature, shape_functions
from fem.mesh import STEEL, Mesh
from fem.model import Array, Model
from fem.probe import interpolation
from fem.tensors import plane_principal

# Strains that weaken or crush concrete are averaged within this share of the limb width, so that the mesh does not set
# them.
AVERAGING = 0.25
BONDED_ZONE = 7.5  # bar diameters within which a bar stiffens concrete (Collins and Mitchell, 1991)
END_PLATE = 4.0  # bar diameters across an anchor plate


@dataclass(frozen=True, eq=False)
class Damage:
    """At each Gauss point: what is left of the compressive strength, and the most tension that it can take."""

    softened: Array
    cap: Array


@dataclass(frozen=True, eq=False)
class State:
    """At each Gauss point the strain xx, yy, γxy, and the concrete's principal strains, stresses and angle;
    and each link's strain and stress.
    """

    strain: Array
    principal_strain: Array
    principal_stress: Array
    angle: Array
    link_strain: Array
    link_stress: Array
    forces: Array
    tangents: tuple[Array, Array, Array]


class Body:
    """`elastic` cells, which are steel sections and the anchorage of pulled plates, neither crack nor crush."""

    def __init__(self, model: Model, mesh: Mesh, strengths: Strengths, elastic: Array) -> None:
        self.model, self.mesh, self.strengths = model, mesh, strengths
        local, weights = quadrature(2, 2)
        slopes, determinant = curved_gradients(mesh.points[mesh.cells], local)
        self.volume = (determinant * weights).ravel() * model.shape.thickness
        self.points = (shape_functions(local)[0] @ mesh.points[mesh.cells]).reshape(-1, 2)
        shape = np.zeros((*slopes.shape[:2], 3, 6, 2))
        shape[:, :, 0, :, 0] = shape[:, :, 2, :, 1] = slopes[..., 0]
        shape[:, :, 1, :, 1] = shape[:, :, 2, :, 0] = slopes[..., 1]
        self.cell_strain = shape.reshape(len(mesh.cells), len(weights), 3, 12)
        self.unknowns = (2 * mesh.cells[:, :, None] + np.arange(2)).reshape(-1, 12)
        index = np.repeat(self.unknowns, 3 * len(weights), axis=0).ravel()
        self.strain = sparse.csr_array(
            (shape.ravel(), index, np.arange(0, len(index) + 1, 12)), (3 * len(self.volume), mesh.points.size)
        )
        self.strain = self.strain.copy()
        self.strain.eliminate_zeros()
        self.steel = np.repeat(mesh.material == STEEL, len(weights))
        self.elastic = np.repeat(elastic, len(weights)) | self.steel
        self.elastic_modulus = np.where(self.steel, model.steel.E, model.concrete.E)
        self.cell_length = np.repeat(np.sqrt(determinant.mean(axis=1)), len(weights))
        self.links = links = self._links()
        self.link_strain = links.strain if links else sparse.csr_array((0, mesh.points.size))
        self.link_volume = links.area * links.length if links else np.zeros(0)
        self.link_fy = self._link_strength(links) if links else np.zeros(0)
        self.gather = sparse.vstack([self.strain, self.link_strain]).T.tocsr()
        polygon = model.shape.polygon
        self.radius = AVERAGING * 2 * polygon.area / polygon.length
        self.neighbours = self._neighbours()
        self.bonded = self._bonded(links) if links and strengths.tension else []

    def _links(self) -> Links | None:
        """The end of an anchored bar follows the mean displacement across its plate, so that no point load
        crushes a cell.
        """
        links = embed_bars(self.model, self.mesh)
        if links is None:
            return None
        carrier = links.carrier.tolil()
        for index, bar in enumerate(self.model.bars):
            own = links.ends[links.bar == index]
            along = np.subtract(bar.end, bar.start) / np.linalg.norm(np.subtract(bar.end, bar.start))
            for point, development in zip((own[0, 0], own[-1, 1]), bar.development, strict=True):
                if not development:
                    across = np.outer(np.linspace(-0.5, 0.5, 7) * END_PLATE * bar.diameter, [-along[1], along[0]])
                    inside = [
                        shapely.intersects_xy(self.model.shape.polygon, *(links.points[point] + way * across).T)
                        for way in (1, -1)
                    ]
                    kept = across[inside[0] & inside[1]]
                    if len(kept):
                        carrier[[point]] = interpolation(self.mesh, links.points[point] + kept).mean(axis=0)[None]
        return replace(links, carrier=carrier.tocsr())

    def _link_strength(self, links: Links) -> Array:
        bars, middle = self.model.bars, links.points[links.ends].mean(axis=1)
        ends = np.array([(bar.start, bar.end) for bar in bars])[links.bar]
        needed = np.array([bar.development for bar in bars])[links.bar]
        distance = np.linalg.norm(middle[:, None] - ends, axis=2)
        return np.array([bar.fy for bar in bars])[links.bar] * np.minimum(distance / np.maximum(needed, 1e-9), 1).min(
            axis=1
        )

    def _neighbours(self) -> sparse.csr_array:
        tree = KDTree(self.points)
        pairs = tree.sparse_distance_matrix(tree, self.radius, output_type="ndarray")
        weight = (1 - (pairs["v"] / self.radius) ** 2) ** 2 * (self.volume * ~self.elastic)[pairs["j"]]
        return sparse.csr_array((weight, (pairs["i"], pairs["j"])), shape=(len(self.points),) * 2)

    def _bonded(self, links: Links) -> list[tuple[Array, Array, float, Array]]:
        """For each bar: the Gauss points that it stiffens, the link nearest each, its steel ratio there, and
        its direction.
        """
        zones = []
        for index, bar in enumerate(self.model.bars):
            own, axis = np.flatnonzero(links.bar == index), shapely.LineString([bar.start, bar.end])
            reach = max(BONDED_ZONE * bar.diameter, float(np.median(self.cell_length)) / 2)
            near = np.flatnonzero(shapely.contains_xy(axis.buffer(reach, cap_style="flat"), *self.points.T))
            along = np.subtract(bar.end, bar.start) / axis.length
            link = own[
                np.clip(((self.points[near] - bar.start) @ along / axis.length * len(own)).astype(int), 0, len(own) - 1)
            ]
            if len(near):
                zones.append((near, link, bar.area * axis.length / self.volume[near].sum(), along))
        return zones

    def intact(self) -> Damage:
        return Damage(np.ones(len(self.points)), np.full(len(self.points), self.strengths.tensile))

    def state(self, u: Array, damage: Damage) -> State:
        strain, model, strengths = (self.strain @ u).reshape(-1, 3), self.model, self.strengths
        *pair, angle = plane_principal(strain * [1, 1, 0.5])
        principal = np.array(pair)
        stress, tangent = laws.concrete_stress(
            principal, model.concrete.E, strengths.plastic, damage.softened, damage.cap
        )
        if self.elastic.any():
            stress = np.where(self.elastic, self.elastic_modulus * principal, stress)
            tangent = np.where(self.elastic, self.elastic_modulus, tangent)
        web, web_tangent = laws.steel_stress(strain[:, :2], model.steel.E, np.array(strengths.web_fy))
        mean, half = stress.mean(axis=0), (stress[0] - stress[1]) / 2
        turned = half * np.cos(2 * angle)
        total = np.column_stack([mean + turned, mean - turned, half * np.sin(2 * angle)])
        total[:, :2] += web * strengths.web
        link_strain = self.link_strain @ u
        link_stress, link_tangent = laws.steel_stress(link_strain, model.steel.E, self.link_fy)
        forces = self.gather @ np.concatenate([(total * self.volume[:, None]).ravel(), link_stress * self.link_volume])
        return State(
            strain, principal, stress, angle, link_strain, link_stress, forces, (tangent, web_tangent, link_tangent)
        )

    def tangent(self, state: State, floor: float) -> tuple[Array, Array]:
        """Each cell's stiffness and each link's, with no modulus under `floor` times its first value."""
        (first, second), web, links = state.tangents
        least = floor * self.model.concrete.E
        gap = state.principal_strain[0] - state.principal_strain[1]
        shear = np.where(
            gap > 1e-12,
            (state.principal_stress[0] - state.principal_stress[1]) / np.maximum(2 * gap, 1e-12),
            (first + second) / 4,
        )
        cos, sin = np.cos(state.angle), np.sin(state.angle)
        turn = np.array(
            [
                [cos * cos, sin * sin, cos * sin],
                [sin * sin, cos * cos, -cos * sin],
                [-2 * cos * sin, 2 * cos * sin, cos * cos - sin * sin],
            ]
        )
        moduli = np.einsum("kap,kp,kbp->pab", turn, np.array([first + least, second + least, shear + least / 2]), turn)
        moduli[:, [0, 1], [0, 1]] += web * self.strengths.web
        b = self.cell_strain
        stressed = (moduli * self.volume[:, None, None]).reshape(*b.shape[:2], 3, 3) @ b
        cells = b.reshape(len(b), -1, 12).swapaxes(1, 2) @ stressed.reshape(len(b), -1, 12)
        return cells, (links + floor * self.model.steel.E) * self.link_volume

    def averaged(self, state: State, values: Array) -> Array:
        """The mean around each point, over the concrete that is in compression: a wide crack elsewhere
        weakens no strut.
        """
        weight = np.maximum(-state.principal_stress[1], 0) + 1e-9
        return (self.neighbours @ (weight * values)) / np.maximum(self.neighbours @ weight, 1e-300)

    def damaged(self, state: State, before: Damage) -> Damage:
        """The damage that `state` implies. It never heals."""
        strengths, opening = self.strengths, np.maximum(state.principal_strain[0], 0)
        softened = np.minimum(laws.softening(self.averaged(state, opening)), before.softened)
        if not strengths.tension:
            return Damage(softened, before.cap)
        # Concrete between cracks takes no more than the steel can still pass across a crack.
        normal = np.column_stack([np.cos(state.angle), np.sin(state.angle)])
        spare = np.maximum(strengths.web_fy - self.model.steel.E * np.maximum(state.strain[:, :2], 0), 0)
        reserve = (spare * strengths.web * normal**2).sum(axis=1)
        for near, link, ratio, along in self.bonded:
            reserve[near] += (
                ratio
                * np.maximum(self.link_fy[link] - np.maximum(state.link_stress[link], 0), 0)
                * (normal[near] @ along) ** 2
            )
        stiffening = np.minimum(laws.stiffening_stress(opening, strengths.fc), reserve)
        cap = np.maximum(laws.crack_stress(opening, strengths, self.model.concrete.E, self.cell_length), stiffening)
        return Damage(softened, np.minimum(cap, before.cap))
