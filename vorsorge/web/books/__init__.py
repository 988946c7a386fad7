"""The pages for money in and out. Each topic has its routes and its entries in the menu."""
