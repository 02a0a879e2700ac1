"""The file: its connection, history, backups and damage."""
