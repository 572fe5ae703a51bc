"""The exact frontier of one hub set, and the envelope of many."""
