"""What the screen, the PDF and the exports share: figures, charts and the frame of a project's pages."""
