"""What a design costs: by a quick estimate, or by synthesis."""
