"""Wave loads by their authors, and the choice between them on a wall."""
