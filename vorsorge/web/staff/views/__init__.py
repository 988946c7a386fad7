"""The workspace's pages, a module for each subject."""
