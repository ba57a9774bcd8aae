"""Checks that programs written against the release still work, and that what it stored still opens."""
