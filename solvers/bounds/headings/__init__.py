"""The bound that lays the sites on a plane, and relaxes transfers along headings."""
