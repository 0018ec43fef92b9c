"""Threads, local processes and Dask clusters, each of which can work through many questions."""
