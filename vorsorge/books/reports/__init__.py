"""What the law has a fund report: to the Central Office, the guarantee fund, and on homes."""
