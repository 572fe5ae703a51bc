"""The bound for single allocation: potentials turn it into a p-median problem with a customer a node."""
