"""What stands beside a cracked analysis: its limits, and the weak points of its bars."""
