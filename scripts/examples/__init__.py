"""The instances that come with the package."""
