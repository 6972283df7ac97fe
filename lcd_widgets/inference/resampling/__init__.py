"""Drawing replicates, fitting them quickly, and sharing out the work."""
