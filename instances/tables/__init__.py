"""From files and frames to labelled numbers: encodings, delimiters, headers, matrices."""
