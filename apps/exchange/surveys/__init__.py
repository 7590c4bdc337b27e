"""From a survey file of any kind to stations and elevations in feet."""
