"""The style, frame and convergence panel that all pictures share. Nothing here knows a problem."""
