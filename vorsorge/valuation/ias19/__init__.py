"""IAS 19 valuations of the whole fund or of one employer, stored with their inputs."""
