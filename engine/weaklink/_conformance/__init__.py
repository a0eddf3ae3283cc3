"""The checks behind `weaklink.testing`."""
