"""Routers that look at each route on its own, as direct routes and trip times need."""
