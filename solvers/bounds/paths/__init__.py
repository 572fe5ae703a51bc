"""The bound that prices each pair's use of each site. It holds for any distances and any set of routes."""
