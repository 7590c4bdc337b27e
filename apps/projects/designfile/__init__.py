"""The design file: a project as JSON, and the one way from it to results."""
