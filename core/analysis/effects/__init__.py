"""Which effects of an experiment stand out from the noise."""
