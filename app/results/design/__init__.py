"""Designs judged and compared, for the wizard, the Design view, the report and the command line."""
