"""Architecture files: bytes to plain constructions and back. No database, and no physics."""
