"""The dramatiq actors. A worker imports every module here."""
