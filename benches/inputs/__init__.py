"""Seeded generators of large inputs. Each takes a size and yields lines."""
