"""What leaves a project as a file: its results, and its steps as a recipe or a script."""
