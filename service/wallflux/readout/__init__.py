"""A record in rounded, readable text, for the command line and the report alike."""
