"""Result folders: writing them atomically and reading them back."""
