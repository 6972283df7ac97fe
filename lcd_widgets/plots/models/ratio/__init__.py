"""The views of the two tail-inflation models."""
