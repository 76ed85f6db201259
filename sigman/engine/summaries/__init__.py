"""What is read off a state: the beats, the notes, what needs a look, quality and methods."""
