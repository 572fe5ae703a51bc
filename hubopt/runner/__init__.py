"""Many independent runs, on local processes or a Dask cluster."""
