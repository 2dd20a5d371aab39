"""What is asked: the study, and the files that it names."""
