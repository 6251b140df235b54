"""Recover spikes from noisy samples with the eigenmatrix method."""
