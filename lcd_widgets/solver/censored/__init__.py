"""The log-concave density of censored rows: EM, the accelerated method, and Turnbull's estimate."""
