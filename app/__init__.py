"""The window and the command line. They show and edit; the engine computes."""
