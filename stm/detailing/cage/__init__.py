"""The pieces of the web steel of a plane member, and the checks of its whole cage."""
