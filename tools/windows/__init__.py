"""Builds actiweek for Windows on Debian (x86-64), and runs it under Wine."""
