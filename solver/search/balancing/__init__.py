"""Line balancing: the fewest units for tasks that are cut one after another. A unit is called a station here."""
