"""Pages, maps, charts and exports."""
