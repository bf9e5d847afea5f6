"""Members in compression: their axial strength, buckling and second-order moments."""
