"""The record: an append-only hash chain of documents. It knows no physics."""
