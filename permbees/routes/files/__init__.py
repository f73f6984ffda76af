"""Tour problems and tours to and from files."""
