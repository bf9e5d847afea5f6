"""Every weight, step and count that steers the two searches, in the order in which they act.

They decide which truss is found, and how soon. None can make a truss valid or a check pass: the proof and the checks
do not read them. After changing one, run `benchmarks/random_members.py` and `benchmarks/laboratory.py`.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Weighting:
    """One way to ask for a trial: the weight of the `field`, a length added to each member, and a charge for each.

    `joint` is that length, in typical widths, and `charge` is in units of the weight of the member count. If `direct`,
    a bearing that a strut can reach straight from a load, along the field, gets no other strut. Struts that may
    `cross` get a node there. With a `stress`, as a share of the code's, a strut carries only what fits between the
    faces beside it. One `without_field` gives the field no weight, and comes before any that does.
    """

    field: float
    joint: float
    charge: float
    cross: bool = True
    direct: bool = False
    stress: float | None = None
    without_field: bool = False


@dataclass(frozen=True)
class Stepping:
    """How a fit goes: its first `move` in typical widths, and the most `steps`.

    A change of cost under `settled` ends it, once no condition is missed by more than `breach`.
    """

    move: float
    steps: int
    settled: float
    breach: float


# --- What a truss costs, for each unit of force and length. A tie costs 1. Both searches use it.
STRUT_COST = 0.15  # about the ratio of a strut's strain to a tie's, at design strength
TIE_MISFIT = 0.3  # a tie goes where bars can, so it answers less for its direction than a strut
SHARED_TIE = 0.6  # a tie on a line that has steel anyway
INCLINED_TIE = 1.1  # bars that are neither level nor plumb are harder to fix
PUSHED_WAY, PULLED_WAY = 0.6, 1.5  # from a plate to its node: dearer than a strut, and than a tie, so nodes stay near

# --- The score that ranks trusses, beside ln(cost).
DEFAULT_SIMPLICITY = 0.2  # the weight of ln(members) at `simplicity` = 1
FIELD_WEIGHT = 1.0  # a strut right across the field costs about as much as a tie
BARE_TENSION = 0.3  # the weight of the share of the elastic tension that no tie covers
DIRECT_STRUTS = 0.1  # the worth of carrying the whole load on direct struts, the stiffest path there is
MINOR_MEMBER = 0.03  # one with less than this share of the largest force counts double
STUB_LENGTH = 1.5  # so does one that is shorter than this many times `SHORTEST`
NEAR_TIE = 0.03  # a truss that was found without the field keeps the lead against one that is no better than by this
SMOOTHING = 0.06  # typical widths over which the field is averaged before it is read
OVERLOAD = 4.0  # the weight of ln(worst ratio) between trusses that all fail

# --- The locator's grid, and its candidate members.
GRID_CELLS = 64  # about this many cover a compact member
MOST_NODES = 420  # the candidates grow with the square of this
COARSER = tuple(1.25**k for k in range(12))  # the spacings that are tried in turn, until the nodes are that few
FINER = 1.5  # times as many lines, in the second search
COARSE = 0.7  # times as many lines, beside the nodes of a curve or of an earlier truss
NEAREST_LINE = 0.25  # of a cell: a line through a corner gives way to a nearer one
GRID_CORNER = 0.94  # the cosine of 20°; a sharper corner gets lines through it
CURVE_DETAIL = 20  # parts of the typical width to which the nodes along a curved face follow it
GRAZING = 0.3  # the sine under which a line that meets a sloping tie adds only clutter
ON_THE_GRID = 1e-4  # mm; ten times the rounding of an orientation
SIGHT_MARGIN = 0.9  # of the least clearance of any node, so that the nearest node to a face can still be reached
CANDIDATE_COVER = 0.995  # of the axis distance: a little more than the proof will ask

# --- Long members, which are first tried in regular panels.
LONG = 9.5  # their area over the square of their typical width; a beam has its length over its depth, plus two
LONGEST_PANEL = 2.12  # lever arms, which leaves a little over the least angle
LOW_FLANGE = 0.25  # typical widths under the top chord, beyond which a flange does not draw that chord down to it
SLIGHT_HOGGING = 1e-3  # of the sagging moment
HANGER_GAP = 25.0  # mm from a section's hangers to the next tie of stirrups

# --- Curved members, likewise.
CURVED_PANEL = 1.7  # lever arms along the longer face
END_OF_A_CURVE = 1.1  # axis distances from an end face to the first radial line
CHORD_ROUNDS = 3  # times that the nodes move in by what their chords lack of the axis distance

# --- The linear program of least cost.
OUT_OF_BALANCE = 1e4  # the cost of a unit force that nothing carries, in member sizes
CLAMP_COST = 1e-3  # of a unit reaction, so that a clamped face does not push and pull for nothing
NEIGHBOURS, AS_NEAR = 8, 1.01  # it starts with the members from each node to so many others, and to any as near
WORTH_A_COLUMN, DEAR_COLUMN = 1e-3, 1e-4  # the gain at which a member comes in, and the loss at which it may leave
COLUMNS_PER_ROW = 4  # members leave beyond this, since every pivot prices them all
SETTLED = 1e-3  # the share of the cost that new members must save, for more to be sought
SOLVER_NOISE = 1e-7  # of the force scale; a hundred times the solver's tolerance
ANY_FORCE = 1e3  # force scales: no limit at all

# --- Weightings. Between them, these lean towards least steel, the field, few members, and direct struts.
USUAL_WEIGHTINGS = (
    Weighting(0.0, 0.2, 2, cross=False, without_field=True),
    Weighting(0.0, 1.0, 3, cross=False, direct=True, without_field=True),
    Weighting(1.0, 0.05, 1),
    Weighting(2.0, 0.3, 2, direct=True),
    Weighting(0.7, 1.0, 3, cross=False, direct=True),
)
FOR_ALTERNATIVES = Weighting(1.5, 0.05, 1), Weighting(0.0, 0.0, 1 / 3), Weighting(1.0, 1.0, 4)
FOR_TIGHT_STRUTS = Weighting(0.5, 0.1, 1, stress=1.0), Weighting(1.5, 0.1, 1, cross=False, stress=0.6)
FOR_PANELS = Weighting(0.0, 0.05, 0.3, cross=False), Weighting(0.5, 0.3, 1, cross=False)
FOR_A_LIKE_TRUSS = (Weighting(0.5, 0.2, 2, cross=False),)
ALONG_THE_FIELD = 0.07  # sin² 15°
FORBIDDEN = 300.0  # times its cost: a member that broke a rule comes back only if nothing else will do
TIE_STAYS = 0.25  # of a strut's force, or of its work: a tie with less gives way when the two conflict
USUAL_MEMBERS = 10  # the charge is spread as if the count were the geometric mean of this and the true one
UNTRIED = 0.4  # the share of a typical force over which the charge of a member not yet used is spread
REWEIGHTING_DECAY = 0.4  # what is added to a member's last force shrinks by this each round, so light ones fade
FADINGS = 3  # the rounds in which it does
SETTLING = 0.5  # of the largest force, to the power of the round: members with more are settled
REWEIGHTINGS, MOST_TRIAL_ROUNDS = 4, 10  # the second, while rules are still broken
SAME_TRIAL = 1e-2  # forces that change by less than this share have settled
NO_COST = 1e-12  # keeps the logarithm finite where a load goes straight into a support
MOST_MEMBERS = 400  # a trial with more is a web of crossing struts, which no fit makes a truss of
DISTINCT_TRIALS, DISTINCT_TRUSSES = 1e-3, 0.1  # typical widths by which a member must differ

# --- Condensing a trial.
FEW_MEMBERS = 16  # one with no more is only fitted
LONG_MOVE, SHORT_MOVE = 0.15, 0.04  # typical widths: the first step, and that of a second attempt or after a merger
SLOWING, MOST_STEPS = 0.6, 10  # each step that leaves nothing unmet shortens the next
PRESSURE = 2.0  # times the weight of the member count: the charge for each member
LIGHTEST = 0.01  # of the force scale: no member is dearer for its force than one with this
NEARLY_BALANCED = 2e-3  # of the force scale
ONE_NODE = 2.5  # axis distances within which two nodes are merged; or the width of their struts, if that is more
MERGERS, WORTH_A_MERGER = 12, 0.01  # attempts; and what one may add to the score, since its nodal zone is the larger

# --- Fitting. A rough fit ranks trusses, and a fine one must pass the proof.
ROUGH, FINE = Stepping(0.2, 8, 4e-3, 1e-2), Stepping(0.05, 30, 2e-6, 1e-7)
OVER_THE_LEAST = 0.02  # degrees, so that the least angle still holds with rounded coordinates
AS_STEEP = 5.0  # degrees over a code's least angle, within which a search of its own gains nothing
STEEPER = 33.0, 42.0  # least angles that are tried too, where a flat strut is a weak one
NEARLY_SQUARE = math.sin(math.radians(2))  # such a strut is made level or plumb
KEPT_IN_LINE = 0.1  # the sine within which a tie that may incline is made level or plumb too
SHORTEST = 1.0  # axis distances; a shorter member is a stub
CHORD_DEPTH = 1.5  # axis distances within which a strut runs along a face, and has a chord's strength
LONGEST_STRUT_END = 0.45  # of its length: so much of each end may lie in the nodal zone
MIRRORED_NODE = 1e-4  # of the member's size: how far a roughly fitted node may miss its image
# The prices of breaches, beside a cost near 1. A strut that is too wide is still valid, so it gives way first.
HARD_PRICE, BALANCE_PRICE, ANGLE_PRICE, WIDTH_PRICE, STUB_PRICE = 2000.0, 100.0, 100.0, 20.0, 3.0
CHORD_PRICE = 50.0  # of a kink in the chord of a long member
ROOM_PRICE = 60.0  # of the room that a nodal zone lacks
STEEP_CROSSING = math.sin(math.radians(21))  # a degree more than the proof asks between a strut and a tie that cross
PAST_A_CORNER = 0.25  # axis distances that the axis of any strut keeps from a re-entrant corner
SAME_TIE = 1.5  # axis distances within which a tie joins a parallel one of another load case
LONGEST_MOVE = 0.35  # of a node's shortest member, which so cannot turn over in one step
LOOK_AHEAD = 1.5  # times the longest move: over √2, since a node moves in both coordinates
# On a curved face, with more corners or sides than the first figure, only so many of the nearest are kept clear of.
NEAREST_CORNERS, NEAREST_FACES = (12, 4), (16, 6)
CLOSING_STEPS = 12
CLOSING_RATE = 0.4  # once the cost has settled, moves shrink, and the linearisation's error with them
FEASIBLE = 1e-5  # what a step may leave unmet by its own linear measure; a rough fit errs only by curvature
COST_PROGRESS, BREACH_PROGRESS = 0.985, 0.8  # a rough fit that is too dear, or not feasible, must gain this each step
IDLE, ROUGHLY_IDLE = 1e-6, 1e-4  # of the force scale: a member with less is dropped
ROUGHLY_BALANCED = 0.03  # of the force scale: what tidying may upset without another fit
SNAP = 0.5  # axis distances within which a strut that passes a node meets it
REFITS = 3  # after such joins
ASKEW_TIE = 1e-2  # the sine by which a fitted tie may miss the direction of its bars

# --- Simplifying. The odds against a change order the tries.
SIMPLIFIED = 2  # trials without the field that are simplified; and of others, one more than are asked for
SLIGHT_STRUT = 0.25  # of the strongest strut at a node: a lean start drops those with less
REMOVAL_ODDS = 1.2  # times the member's share of the force at its nodes
SHORTENING_ODDS = 0.2  # plus twice the gap that it must close, in typical widths
NEAR_NODES = 0.5  # of their longest member: nodes this near may merge though no member joins them
NEAR_A_TIE, TIE_END = 0.25, 0.05  # a tie may end at a node within so many typical widths, and not by its own end
UNLIKELY = 0.9  # a change with worse odds is not tried
SAME_CHANGE = 0.03  # typical widths from one that was refused
HOPE = 1.1  # a fit goes on while its cost is within this of what would better the score
BETTER_SCORE = 1e-3  # less is the noise of a rough fit
TRIES, MOST_TRIES = 7, 60  # on one truss, and one more for every four members, before it counts as the simplest; in all

# --- Finishing.
FINISHED = 3  # trusses that are fitted exactly, beyond one for each asked for, once any is valid
CLOSE_SCORE = 0.005  # a difference that is not worth another exact fit
REPAIRS = 6  # times that nodes move in
IN_VAIN = 2  # but no more often than this, for bars that have no more room than before
REPAIR_POWER = 1.5  # a node moves by more than its ratio, since a shorter lever arm raises the forces
REPAIR_SURPLUS, LARGEST_REPAIR = 1.02, 2  # each aims a little past enough, and no more than doubles the room
WORTH_A_REPAIR = 0.01  # of a ratio that still fails
WORTH_HALF_A_STEP = 1.015  # times the force of the main tie, after the repair that makes a truss pass
RESERVE = 1.005  # so that a truss which passes still does with its coordinates rounded
WITH_PLATES = 1.0001  # the ratio of a truss that passes only with end plates: worse than any pass, and no failure
NO_ROOM = 1.0002  # that of one whose checks all pass, but whose bars do not all fit
FLAWED = 1.0  # that of one which fails only where no move helps: it ends the search, but any that is sound goes first
CROWDED = 1.15  # the ratio given to a tie whose bars do not fit, so that it moves in by a step
PANEL_DEPTHS = 1.0, 1.15, 1.4  # times the axis distance: those at which a long member's chords are tried in turn
DEEPER = 1.4  # times the axis distance, when nothing passes at the given one

# --- Sharing a truss between load cases.
IN_BALANCE = 1e-5  # of the force scale: a truss that misses by more must change its shape
MOST_SHARED = 3  # earlier trusses that are fitted again before a new one is sought
REMEMBERED = 12  # they are chosen from so many of the first, and so many of the latest

# --- The locator's effort: on one strategy, and that after which no other is begun if a truss fails, or needs plates.
ONE_STRATEGY, IN_ALL, AGAINST_PLATES = 12.0, 12.0, 4.0
LESS_PATIENCE = 0.5  # of the last two: once an earlier load case has failed, and in a second search
FIRST_FIT, FITTING = 0.55, 0.8  # the shares of a search's effort by which its trials, and then its rough fits, are done

# --- The search of `check`: its grids.
CHORD_DEPTHS = (0.13, 0.08, 0.19, 0.045, 0.26)  # of the compression chord, as shares of the member's; likeliest first
REFINEMENTS = (1.2, 1.08)  # then the best of them is varied by these factors
# So many of the depths at which a direct strut has just the least angle are tried too, rounded down to these steps.
MOST_STEEPEST, DEPTH_STEPS = 3, 10_000
SHALLOWEST_CHORD = 0.5  # axis distances: a chord thinner than this would lie wholly in the cover, which can spall
WEB_SPACINGS = ((2.6, 9.0), (0.8, 0.35), (0.45, 9.0))  # of the web's lines along and across the span, in member depths
FEW_LINES = 2  # of bars; with more, a fine grid is large, and is tried at two depths only
STIRRUP_STEPS = 0.3, 0.12, 0.04  # member depths by which their ties are moved, in turn
MOVING_STIRRUPS = 100_000  # candidates, over all the grids that are tried for that
MOST_NODES_ON_STEEL = 320  # fewer than the locator's, since every member is in the program from the start
COARSER_ON_STEEL = tuple(1.3**k for k in range(10))
SPARE_ANGLE = 0.05  # degrees over the least, for a strut that is placed just at it
WEB_COVER = 0.96  # of the axis distance: web steel comes no nearer a face
LIGHT_LOAD, PULLED_BAR = 1e-3, 0.02  # of the scale; under it, a bar with this share of a plate's force holds its node

# --- Its even grids.
FIELD_CELLS = 16, 36  # about so many cover the member
WIDEST_CELL, LONGEST_IN_A_FIELD = 1.2, 2.9  # of a cell's side: the widest gap between lines, and the longest strut
GENTLE_CUT = 1.6  # a limit lowers a force by no more, since the widths that it comes from will change with it
FIELD_TIGHTENINGS, FIELD_VERDICTS, FIELD_AGREED = 60, 12, 1.015  # as below

# --- Its linear program of the largest load.
AMPLE_LOAD = 4  # times f'c on a typical width at every plate: more than any member carries, and so the force scale
THRIFT = 0.01  # the load factor given up for each unit of member cost, so that idle members stay idle
CLAMP_THRIFT = 1e-5  # and for each unit reaction
JOINT_LENGTH = 0.1  # typical widths added to each member, so that one long strut beats a bent chain
SAME_STRENGTH = 1e-3  # mirror images that differ by no more share a column
AGREED = 1.001  # a check with a ratio under this agrees with the program
STRONGER = 1.002  # a truss must gain this much to take the lead, so that near-ties go to the first
WORTH_A_TIE = 1.02  # and this much for one more tie of stirrups
MOST_TIGHTENINGS, MOST_VERDICTS = 30, 6  # rounds on one grid; and those that end in a full set of checks
