"""Corbels, joints, flanges and embedded steel sections."""
