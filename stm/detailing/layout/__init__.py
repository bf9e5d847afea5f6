"""The sizes, ends and places of the bars of a plane member."""
