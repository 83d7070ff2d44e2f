"""Li's wavelet pairs, and the layers of video that they make."""
