"""The plain round trip: its engine, its proof and its encodings."""
