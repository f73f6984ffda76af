"""The command line. A file for each command: parse, call, print."""
