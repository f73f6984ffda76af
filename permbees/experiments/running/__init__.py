"""Carrying out a campaign, on this machine or on a cluster."""
