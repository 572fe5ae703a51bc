"""What a study or a suite found. The values hold no functions or paths, so that they can be stored."""
