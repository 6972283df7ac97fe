"""The dashboard's controls, state and wiring."""
