"""The use cases: resolve references, compute, record, replay."""
