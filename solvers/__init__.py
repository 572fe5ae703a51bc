"""The methods that find a frontier."""
