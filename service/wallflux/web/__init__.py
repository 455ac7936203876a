"""The browser's door: pages over the public API, the report, and the figures."""
