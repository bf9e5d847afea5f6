"""The name of a bar's steel, as a shop orders it."""

from stm.codes.bar_sizes import US, BarSize

KSI = 6.894757  # MPa
US_GRADES = {40: 280, 60: 420, 75: 520, 80: 550, 100: 690}  # in ksi, each with its yield strength in metric editions


def grade_name(size: BarSize, fy: float) -> str:
    """Gr60 for a US bar of such a grade, in either system of units; and otherwise B with the yield strength in MPa."""
    grades = [ksi for ksi, metric in US_GRADES.items() if round(fy) in (round(ksi * KSI), metric)]
    return f"Gr{grades[0]}" if grades and size in US else f"B{fy:.0f}"
