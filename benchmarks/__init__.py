"""Measurements of speed. Each prints ratios taken in one run; none is a test."""
