"""Problems from files and objects. Each goes to the format that has evidence for it."""
