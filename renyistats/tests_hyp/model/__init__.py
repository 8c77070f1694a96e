"""Any model that can be sampled, as a null hypothesis."""
