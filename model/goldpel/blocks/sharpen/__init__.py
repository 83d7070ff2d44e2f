"""Acharya's sharpening filters, alone and around a Lanczos-3 scaler."""
