"""From a boundary and a design to the points that a crew visits."""
