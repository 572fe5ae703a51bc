"""The parts of any page: tables, charts, text and colours."""
