"""This file keeps the name ours: ioh 0.3.18 installs a package called `tests`."""
