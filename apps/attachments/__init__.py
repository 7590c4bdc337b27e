"""The Attachments tab. `projects.attachments` stores the files."""
