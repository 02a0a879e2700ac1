"""The Moscow Exchange's data service (ISS), and its replies saved as files."""
