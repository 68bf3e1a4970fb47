"""Helpers with no physics in them. The first line of each gives its job."""
