"""The dynamic gates of fault trees."""
