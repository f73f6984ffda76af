"""The flexible job shop, its encoding, and `apiary`'s engine for it."""
