"""Files on their way in, and the tables that they hold."""
