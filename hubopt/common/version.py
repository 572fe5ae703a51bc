"""The product's version, and that of the files it stores."""

VERSION = "1.0.0"
FORMAT = 1
