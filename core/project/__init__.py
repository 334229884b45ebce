"""Files: studies, tables and projects."""
