"""Choices with descriptors: reagents with computed properties, and images with embeddings."""
