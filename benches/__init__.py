"""actiweek beside its peers and its NumPy twins: `python -m benches --help`."""
