"""A shop as the one set of arrays that every engine, encoding, bound and proof reads."""
