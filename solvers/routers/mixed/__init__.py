"""The router for any mix of allocation, direct routes and limits.

A *usage* is a vector of what a design takes: cost, access, late share, and each hub's load. *Rooms* are the
most that it may take, and *prices* weigh it; the price of cost is 1.
"""
