"""The lab's own chapters: Markdown files that become the same values as the built-in chapters."""
