"""One file for each thing that is measured. Its `PARTS` name the functions that measure it."""
