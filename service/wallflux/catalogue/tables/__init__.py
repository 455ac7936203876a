"""Property tables: reading them as people save them, loading them, and writing them out."""
