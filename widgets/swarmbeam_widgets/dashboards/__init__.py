"""The dashboards, and the parts that they share."""
