"""Monte Carlo: the one engine, joblib, and power studies."""
