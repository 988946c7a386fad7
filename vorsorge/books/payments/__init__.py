"""What the fund owes, the pension runs, and the orders that pay them."""
