"""Materials, air films and saved assemblies, each kept as a series of revisions."""
