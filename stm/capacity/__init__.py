"""The strongest truss that the steel of an existing member allows."""
