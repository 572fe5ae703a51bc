"""The product's version, and that of the files it stores."""

VERSION = "1.1.0"
FORMAT = 1
