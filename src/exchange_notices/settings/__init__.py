"""What `settings.yaml` can say: one module for each part of it."""
