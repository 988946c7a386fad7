"""What employers and other funds report, and the transactions that it proposes."""
