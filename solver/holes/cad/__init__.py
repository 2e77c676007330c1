"""Reading a STEP model. It runs in a child process, and only `loading` and `meshing` import Open CASCADE."""
