"""Where samples come from: bundled examples, simulations and people's files."""
