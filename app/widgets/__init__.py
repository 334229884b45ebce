"""Controls shared by the pages and views."""
