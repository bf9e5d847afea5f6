"""How near is the same, and how little is nothing. What steers a search is in `ground_structure.search_settings`."""

# Plain numbers.
TINY = 1e-300  # the least divisor, so that nothing over nothing is nothing
ROUNDING = 1e-9  # what arithmetic leaves of a zero; also a floor under a length or a force that is divided by
NOISE_DIGITS = 6  # decimals that are kept where equal values must compare equal, whatever the order of a sum
JUST_ENOUGH = 1e-6  # a share: a design that is just enough stays so when it is written to a file and read again
OVERLONG = 0.2  # a length is cut into one piece fewer if it is only this share of a piece too long

# Forces.
NO_FORCE = 1e-6  # of the load: well above what a solver leaves, and well under what is printed
NO_PULL = 1e-3  # of a force or a stress: a smaller part of it in tension is only the rounding of its direction

# Lengths, in mm. Files keep four decimals, so whatever must survive them is coarser than that.
NO_LENGTH = 1e-6  # under anything that is kept
HAIR = 1e-3  # the step off a face before a ray is cast; and the grace on a length that is just enough
ON_A_LINE = 1e-2  # a point that was rounded twice, in two orientations, still lies on its line
TOUCH = 0.05  # points of one truss that are nearer than this are one node
SAME_NODE = 2 * TOUCH  # a node of a tidied truss, and the grid point that it came from
OFF_A_NODE = 0.37  # the shift of a section, so that it passes through no node or corner
DRAWN = 1.0  # an engineer gives coordinates to the millimetre

# Lengths, as shares of the member's size.
SEAM = 1e-6  # the overlap that makes two polygons one
SAME_POINT = 1e-5  # in the proof, which must hold for rounded coordinates

# Lengths, as shares of the axis distance.
OFF_A_FACE = 1e-3  # the step off a face that may be curved
FULL_COVER = 0.99  # so much of it counts as all: a curved face is drawn in chords

# Directions, as sines.
EXACTLY_ALONG = 1e-6  # made so, and not fitted
ALONG = 1e-3  # fitted to be so
ACROSS = 0.1  # under this sine a line runs with another, and does not cross it

# Directions, as cosines.
SQUARE_ON = 0.999  # within 2.6°: a force with next to no shear on its plate
SAME_WAY = 0.99  # within 8°: plates on one face, or on faces that are meant to be parallel
MOSTLY_ALONG = 0.9  # within 26°: about the fan of struts from a plate
