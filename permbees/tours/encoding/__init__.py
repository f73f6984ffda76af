"""Tours as the published algorithms see them."""
