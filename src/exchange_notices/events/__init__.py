"""What the product manager writes: the event's models, and reading files into them."""
