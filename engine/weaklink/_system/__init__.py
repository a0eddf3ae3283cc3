"""A model made ready to answer questions: lowered, and turned into a diagram."""
