"""The methods: each a model with named nodes, and a description of its RTL."""
