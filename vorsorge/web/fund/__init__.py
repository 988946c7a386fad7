"""The fund's rules, runs and valuations."""
