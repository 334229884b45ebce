"""The Optimise view: best settings, the sweet spot, the design space and confirmation runs."""
