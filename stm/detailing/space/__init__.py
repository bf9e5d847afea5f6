"""The cage of a solid."""
