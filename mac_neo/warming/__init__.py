"""Compiles the kernels before the first real search needs them."""
