"""The pages, which use the public API, and the reports and figures."""
