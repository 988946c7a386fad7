"""One module for each topic in a member's life: its facts, and the transactions behind them."""
