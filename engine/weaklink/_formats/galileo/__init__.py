"""The Galileo format for dynamic fault trees."""
