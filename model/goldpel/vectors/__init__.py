"""Write, read and compare vector sets."""
