"""Reading, checking and writing the files of problems and solutions."""
