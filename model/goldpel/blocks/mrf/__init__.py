"""Li's Markov random field: a deinterlacer and a doubler on one engine."""
