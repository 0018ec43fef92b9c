"""Many searches from one file, on local processes or on a Dask cluster."""
