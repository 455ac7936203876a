"""What the kinds share about an assembly: resolving, its physics, warnings and report."""
