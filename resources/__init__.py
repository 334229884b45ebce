"""Icons, templates and worked examples."""
