"""The facts about money."""
