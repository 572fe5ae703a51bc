"""Tables that give one design to price: its assignments, or its routes."""
