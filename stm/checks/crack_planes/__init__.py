"""Steel that no tie shows, across the planes where a crack can open."""
